using System.Collections.Immutable;

namespace Charter.TestSupport.RandomPolicies.Syntax;

/// <summary>A whole policy. <see cref="ToString"/> gives its text.</summary>
public sealed record PolicyTree(
    string? DefaultRole,
    ImmutableList<Inclusion> Hierarchy,
    ImmutableList<RoleBlock> Roles,
    ImmutableList<ResourceBlock> Resources
)
{
    public override string ToString() => PolicyPrinter.Print(this);
}

/// <summary><c>privilege Privilege [on On] includes Included</c></summary>
public sealed record Inclusion(string Privilege, Type? On, ImmutableList<string> Included);

public sealed record RoleBlock(string Name, ImmutableList<string> Includes, ImmutableList<RuleLine> Rules);

/// <summary>A <c>resource</c> block. A null type is <c>*</c>.</summary>
public sealed record ResourceBlock(Type? Type, ImmutableList<RelationLine> Relations, ImmutableList<RuleLine> Rules);

public sealed record RelationLine(string Name, Test Body)
{
    public ImmutableList<(string Name, Type Type)> Parameters { get; init; } = [];
}

/// <summary>
/// An <c>allow</c> or a <c>deny</c>. No grants means <c>everything</c>. No types means <c>*</c>, or the type of the
/// <c>resource</c> block.
/// </summary>
public sealed record RuleLine(
    bool Allows,
    ImmutableList<GrantItem> Grants,
    ImmutableList<Type> On,
    Test? If = null,
    Test? Then = null
);

/// <summary>A privilege in a rule. No members means all of them.</summary>
public sealed record GrantItem(string Privilege, ImmutableList<string> Members);
