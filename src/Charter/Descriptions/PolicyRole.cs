using Charter.Language.Model;

namespace Charter;

/// <summary>A role of a policy.</summary>
public sealed class PolicyRole
{
    private readonly Role _role;
    private readonly Policy _policy;

    internal PolicyRole(Role role, Policy policy)
    {
        _role = role;
        _policy = policy;
    }

    /// <summary>The name, as the policy first spells it.</summary>
    public string Name => _role.Name;

    /// <summary>The name that people see, if the policy gives one.</summary>
    public string? Title => _role.Title;

    /// <summary>What the role is for, if the policy says.</summary>
    public string? Description => _role.Description;

    /// <summary>Whether visitors and users without roles hold it.</summary>
    public bool IsDefault => _role == _policy.Model.Roles.Default;

    /// <summary>The roles that it names after <c>includes</c>. Those may include further ones.</summary>
    public IReadOnlyList<PolicyRole> Includes => [.. _role.Includes.Select(included => _policy.Roles[included.Index])];

    /// <summary>The name.</summary>
    public override string ToString() => Name;
}
