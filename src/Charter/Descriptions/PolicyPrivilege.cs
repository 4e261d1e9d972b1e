using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter;

/// <summary>A privilege of a policy.</summary>
public sealed class PolicyPrivilege
{
    private readonly string _key;
    private readonly PrivilegeHierarchy _hierarchy;

    internal PolicyPrivilege(string key, PrivilegeHierarchy hierarchy)
    {
        _key = key;
        _hierarchy = hierarchy;
    }

    /// <summary>The name, as the policy first spells it.</summary>
    public string Name => _hierarchy.Names[_key];

    /// <summary>The names of the privileges that it includes directly, on every resource.</summary>
    public IReadOnlyList<string> Includes =>
        [.. _hierarchy.Below(_key, BuiltInTypes.AnyResource).Select(edge => _hierarchy.Names[edge.Inner]).Distinct()];

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
