namespace Charter.Language.Types;

/// <summary>
/// What the type systems of run time and build time must see alike in the names of types and assemblies.
/// </summary>
internal static class MetadataNames
{
    private const int MostOuterTypes = 2;

    /// <summary>
    /// What metadata may call the type that C# calls <paramref name="fullName"/>: <c>A.B.C</c>, <c>A.B+C</c> or
    /// <c>A+B+C</c>.
    /// </summary>
    public static IEnumerable<string> For(string fullName)
    {
        if (!fullName.Contains(".") || !fullName.All(c => char.IsLetterOrDigit(c) || c is '.' or '_'))
        {
            yield break;
        }

        var name = fullName;
        yield return name;
        for (var outer = 0; outer < MostOuterTypes && name.LastIndexOf('.') is >= 0 and var dot; outer++)
        {
            name = name.Remove(dot, 1).Insert(dot, "+");
            yield return name;
        }
    }

    /// <summary>
    /// Whether an assembly is not the app's. With a user type such as IdentityUser, a resource named Task must not find
    /// the platform's.
    /// </summary>
    public static bool IsPlatform(string assembly) =>
        assembly == "Charter"
        || assembly.StartsWith("System.", StringComparison.Ordinal)
        || assembly.StartsWith("Microsoft.", StringComparison.Ordinal);
}
