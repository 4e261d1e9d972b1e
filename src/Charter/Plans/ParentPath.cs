using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.Plans;

/// <summary>The members by which a record points to its parent. Either may be missing.</summary>
internal sealed record ParentPath(Type Parent, string? Reference, string? ForeignKey)
{
    /// <summary>The variable that stands for the parent. No condition nests deep enough to use it.</summary>
    public const int Index = 1_000_000;

    /// <summary>The ways from one type to another, by the names and attributes of its members.</summary>
    public static List<ParentPath> Between(Type child, Type parent)
    {
        var symbol = ClrType.Of(child);
        var members = symbol
            .MemberNames.Select(symbol.FindMember)
            .OfType<ClrMember>()
            .Where(member => !member.IsMethod)
            .ToList();
        List<ParentPath> paths =
        [
            .. members
                .Where(member => member.DeclaredType != typeof(object) && member.DeclaredType.IsAssignableFrom(parent))
                .Select(reference => new ParentPath(parent, reference.Name, reference.ForeignKey?.Name)),
        ];
        var bare = members
            .Except(Conventions.KeyOf(child))
            .FirstOrDefault(member => member.Name.Equals(parent.Name + "Id", StringComparison.OrdinalIgnoreCase));
        if (bare is not null && !paths.Exists(path => path.ForeignKey == bare.Name))
        {
            paths.Add(new ParentPath(parent, null, bare.Name));
        }

        return paths;
    }

    /// <summary>The plan with the record's way to its parent replaced by the variable <see cref="Index"/>.</summary>
    public Plan Bind(Plan plan) => plan.Derived(this, static (plan, path) => path.Rewrite(plan));

    private static bool IsRecord(Value value) =>
        value is Variable { Index: 0 } || (value is ConvertValue conversion && IsRecord(conversion.Operand));

    // A recursion hides the record's own step, which is the one that leads to the parent.
    private Plan Rewrite(Plan plan) => new(Recursions.UnfoldAtRecord(plan.Condition).Replace(Replacement), plan.Type);

    private Value? Replacement(Value value)
    {
        if (value is not MemberValue member || !IsRecord(member.Target))
        {
            return null;
        }

        if (member.Member.Name == Reference)
        {
            return new Variable(Index, member.Type);
        }

        return member.Member.Name == ForeignKey && Conventions.KeyOf(Parent) is [var key] && key.Type == member.Type
            ? new MemberValue(new Variable(Index, ClrType.Of(Parent)), key)
            : null;
    }
}
