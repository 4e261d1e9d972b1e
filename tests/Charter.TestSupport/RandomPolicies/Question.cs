using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.TestSupport.RandomPolicies;

/// <summary>On which rows of a type does a user have a privilege?</summary>
public sealed record Question(Person? User, string Privilege, Type Type)
{
    /// <summary>The context that is asked in place of the type, if any.</summary>
    public Type? Context { get; init; }

    public override string ToString() =>
        $"{Privilege} on {(Context ?? Type).Name} for {Rows.Describe(User)} "
        + $"with roles [{string.Join(", ", User?.Roles ?? [])}]";
}
