using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Syntax;

/// <summary>The declarations of a whole policy, from all its files and from C#.</summary>
internal sealed class PolicySyntax
{
    public List<EditionSyntax> Editions { get; } = [];

    public List<NameSyntax> Usings { get; } = [];

    public List<NameSyntax> UserTypes { get; } = [];

    public List<NameSyntax> DefaultRoles { get; } = [];

    public List<NameSyntax> Contexts { get; } = [];

    /// <summary>Those of the contexts that are over a class, each with that class.</summary>
    public List<TypedNameSyntax> ContextClasses { get; } = [];

    public List<TypedNameSyntax> Inputs { get; } = [];

    public List<PrivilegeSyntax> Privileges { get; } = [];

    public List<RoleSyntax> Roles { get; } = [];

    public List<RelationSyntax> Relations { get; } = [];

    public List<RuleSyntax> Rules { get; } = [];

    /// <summary>Every name that heads a <c>resource</c> block, even an empty one.</summary>
    public List<NameSyntax> Resources { get; } = [];

    public void Include(PolicySyntax other)
    {
        // First, so that a file which disagrees with C# gets the error: the build can show that one.
        Editions.InsertRange(0, other.Editions);
        Usings.AddRange(other.Usings);
        UserTypes.AddRange(other.UserTypes);
        DefaultRoles.AddRange(other.DefaultRoles);
        Contexts.AddRange(other.Contexts);
        ContextClasses.AddRange(other.ContextClasses);
        Inputs.AddRange(other.Inputs);
        Privileges.AddRange(other.Privileges);
        Roles.AddRange(other.Roles);
        Relations.AddRange(other.Relations);
        Rules.AddRange(other.Rules);
        Resources.AddRange(other.Resources);
    }
}

/// <summary>A name. One that C# supplied for a resource already knows its <paramref name="Type"/>.</summary>
internal sealed record NameSyntax(string Text, Location Location, TypeSymbol? Type = null);

/// <summary>An input, a parameter or a context, with its type.</summary>
internal sealed record TypedNameSyntax(NameSyntax Name, NameSyntax Type);

internal sealed record EditionSyntax(int Number, Location Location);

internal sealed record PrivilegeSyntax(
    IReadOnlyList<NameSyntax> Names,
    IReadOnlyList<NameSyntax> On,
    IReadOnlyList<NameSyntax> Includes
);

/// <summary>One block of a role. Its rules are in <see cref="PolicySyntax.Rules"/>.</summary>
internal sealed class RoleSyntax(NameSyntax name)
{
    public NameSyntax Name { get; } = name;

    public string? Title { get; set; }

    public string? Description { get; set; }

    public List<NameSyntax> Includes { get; } = [];
}

/// <summary>
/// A relation. <paramref name="On"/> is null for every resource, and <paramref name="Body"/> when C# supplies it.
/// </summary>
internal sealed record RelationSyntax(
    NameSyntax Name,
    IReadOnlyList<NameSyntax>? On,
    ConditionSyntax? Body,
    Location Location
)
{
    /// <summary>Null when they did not parse.</summary>
    public IReadOnlyList<TypedNameSyntax>? Parameters { get; init; } = [];
}

/// <summary>A privilege in a rule. <paramref name="Members"/> is null when it covers all members.</summary>
internal sealed record GrantSyntax(NameSyntax Privilege, IReadOnlyList<NameSyntax>? Members);

/// <summary>
/// A rule. <paramref name="Role"/> is null in a resource block, <paramref name="Grants"/> for <c>everything</c>,
/// and <paramref name="On"/> for every resource.
/// </summary>
internal sealed record RuleSyntax(
    bool IsDeny,
    NameSyntax? Role,
    IReadOnlyList<GrantSyntax>? Grants,
    IReadOnlyList<NameSyntax>? On,
    ConditionSyntax? If,
    ConditionSyntax? Then,
    Location Location
);
