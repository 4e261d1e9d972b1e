using Charter.Language.Syntax;

namespace Charter.Language.Model;

/// <summary>The roles of a policy, and which of them a user holds.</summary>
internal sealed class RoleTable(IReadOnlyList<Role> all, Role anyone, Role @default)
{
    private readonly Dictionary<string, Role> _byName = all.ToDictionary(role => role.Name, Names.Roles);

    public IReadOnlyList<Role> All { get; } = all;

    public Role Anyone { get; } = anyone;

    /// <summary>What nobody signed in, and a user without roles, is given.</summary>
    public Role Default { get; } = @default;

    public Role? Find(string name) => _byName.TryGetValue(name, out var role) ? role : null;

    /// <summary>The given roles, <c>anyone</c>, and all that they include.</summary>
    public HashSet<Role> Held(IEnumerable<Role> own) => Graph.Reach(own.Concat([Anyone]), role => role.Includes);
}
