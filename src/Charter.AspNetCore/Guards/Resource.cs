namespace Charter.Guards;

/// <summary>What a guard protects: a type of record, or a context, which has no <paramref name="Type"/>.</summary>
internal sealed record Resource(string Name, Type? Type)
{
    /// <summary>True for a context over a class, whose own rules decide about records of <see cref="Type"/>.</summary>
    public bool IsContextOverClass { get; init; }

    public static Resource Of(Type type)
    {
        Plans.RoleSet.ResourceOf(type);
        return new(type.Name, type);
    }

    public override string ToString() => Name;
}
