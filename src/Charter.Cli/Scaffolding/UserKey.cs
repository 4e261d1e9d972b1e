using System.Text.RegularExpressions;

namespace Charter.Cli.Scaffolding;

/// <summary>
/// The key of the user's class, found as EF Core would: by <c>HasKey</c>, by <c>[Key]</c>, or by its name.
/// </summary>
/// <param name="Name">The property.</param>
/// <param name="Type">Its C# type, or null if it is in a base class whose source is not at hand.</param>
internal sealed partial record UserKey(string Name, string? Type)
{
    [GeneratedRegex(
        @"(?<attributes>(\[[^\]]{0,300}\]\s*){0,8})\b(\w+\s+){0,4}"
            + @"\b(?<type>\w+)\??\s+((?<name>\w+)\s*\{\s*(get|init|set)\b|(?<name>\p{Lu}\w*)\s*(?=[,)]))"
    )]
    private static partial Regex Property { get; }

    [GeneratedRegex(@"[\[,:.]\s*Key(Attribute)?\s*[\],(]")]
    private static partial Regex KeyAttribute { get; }

    [GeneratedRegex(@"\bIdentityUser\b(?:<(\w+)>)?")]
    private static partial Regex IdentityUser { get; }

    [GeneratedRegex(@"\A\s*(\w+\.)*(?<name>\w+)")]
    private static partial Regex FirstName { get; }

    /// <summary>The key, or null if the class has none, or one of several properties.</summary>
    public static UserKey? Of(SourceClass user, IReadOnlyList<SourceClass> classes)
    {
        var lineage = Lineage(user, classes);
        var properties = lineage.SelectMany(type => Property.Matches(type.Text)).ToList();
        var marked = properties.FindAll(property => KeyAttribute.IsMatch(property.Groups["attributes"].Value));
        if (marked.Count > 1)
        {
            return null;
        }

        UserKey? Named(string? name)
        {
            var found = properties.Find(property =>
                property.Groups["name"].Value.Equals(name, StringComparison.OrdinalIgnoreCase)
            );
            return found is null ? null : new(found.Groups["name"].Value, found.Groups["type"].Value);
        }

        var bases = lineage[^1].Bases;
        return Named(Configured(user, classes))
            ?? Named(marked.FirstOrDefault()?.Groups["name"].Value)
            ?? Named("Id")
            ?? OfIdentityUser(bases)
            ?? Named(user.Name + "Id")
            ?? (bases.Length > 0 ? new("Id", null) : null);
    }

    private static UserKey? OfIdentityUser(string bases)
    {
        var identity = IdentityUser.Match(bases);
        var type = identity.Groups[1].Success ? identity.Groups[1].Value : "string";
        return identity.Success ? new("Id", type) : null;
    }

    /// <summary>The parts of the class, and then those of its base classes.</summary>
    private static List<SourceClass> Lineage(SourceClass user, IReadOnlyList<SourceClass> classes)
    {
        List<SourceClass> lineage = [];
        for (var type = user; type is not null && !lineage.Contains(type); )
        {
            var parts = classes
                .Where(part => part.FullName == type.FullName)
                .OrderBy(part => part.Bases.Length)
                .ToList();
            lineage.AddRange(parts);
            var baseName = FirstName.Match(parts[^1].Bases).Groups["name"].Value;
            type = classes.FirstOrDefault(other => other.Name == baseName);
        }

        return lineage;
    }

    private static string? Configured(SourceClass user, IReadOnlyList<SourceClass> classes)
    {
        // It stands in `Entity<User>()…`, or in an `EntityTypeBuilder<User>`, before the next entity is named.
        var pattern =
            $@"\bEntity(TypeBuilder)?<(\w+\.)*{user.Name}>((?!\bEntity(TypeBuilder)?<)[\s\S])*?\.HasKey\("
            + @"(\w+\s*=>\s*\w+\.|""|nameof\((\w+\.)+)(?<name>\w+)""?\)";
        return classes
            .Select(type => Regex.Match(type.Text, pattern))
            .FirstOrDefault(match => match.Success)
            ?.Groups["name"]
            .Value;
    }
}
