using System.Collections.Concurrent;
using System.Collections.Frozen;
using System.Runtime.InteropServices;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Plans;

/// <summary>
/// Finds the <see cref="RoleSet"/> of a user, and lets role sets with the same rules share their plans.
/// </summary>
internal sealed class Planner
{
    private const int MostRoleSets = 2_048;
    private const int MostPlans = 2_048;
    private const int RolesOnStack = 64;

    private readonly FrozenDictionary<string, int> _roleIndex;
    private readonly BoundedCache<string, RoleSet> _roleSets = new(MostRoleSets, StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, RoleSet>.AlternateLookup<ReadOnlySpan<char>> _roleSetsByIndices;
    private readonly BoundedCache<(Question, Condition, string), Plan> _plans = new(MostPlans);
    private readonly RoleSet?[] _ofOneRole;
    private readonly RoleSet _withoutRoles;

    public Planner(PolicyModel model)
    {
        Model = model;
        _roleIndex = model.Roles.All.ToFrozenDictionary(role => role.Name, role => role.Index, Names.Roles);
        _roleSetsByIndices = _roleSets.Entries.GetAlternateLookup<ReadOnlySpan<char>>();
        _ofOneRole = new RoleSet?[model.Roles.All.Count];
        _withoutRoles = new RoleSet(this, [model.Roles.Default], signedIn: true);
        Anonymous = new RoleSet(this, [model.Roles.Default], signedIn: false);
        Unrestricted = new RoleSet(this, model.Roles.All, signedIn: false) { IsUnrestricted = true };
    }

    public PolicyModel Model { get; }

    public RoleSet Anonymous { get; }

    public RoleSet Unrestricted { get; }

    public RoleSet For(IEnumerable<string>? roles)
    {
        ReadOnlySpan<string> names = roles switch
        {
            null => [],
            string[] array => array,
            List<string> list => CollectionsMarshal.AsSpan(list),
            _ => roles.ToArray(),
        };
        if (names.IsEmpty)
        {
            return _withoutRoles;
        }

        // The key is the sorted indices of the known roles, read as text, so that looking it up allocates nothing.
        var indices = names.Length <= RolesOnStack ? stackalloc int[names.Length] : new int[names.Length];
        var count = 0;
        foreach (var name in names)
        {
            if (name is not null && _roleIndex.TryGetValue(name, out var index))
            {
                indices[count++] = index;
            }
        }

        if (count == 1)
        {
            return _ofOneRole[indices[0]] ??= new RoleSet(this, [Model.Roles.All[indices[0]]], signedIn: true);
        }

        indices = indices[..count];
        indices.Sort();
        var key = MemoryMarshal.Cast<int, char>(indices);
        return _roleSetsByIndices.TryGetValue(key, out var known)
            ? known
            : _roleSets.GetOrAdd(new string(key), this, static (key, planner) => planner.RoleSetOf(key));
    }

    /// <summary>
    /// The key of a privilege. Names from a request cannot grow a cache: all unknown ones have one key.
    /// </summary>
    public string KeyOf(string privilege)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(privilege);
        var key = Names.Key(privilege);
        return Model.Privileges.Names.ContainsKey(key) ? key : "";
    }

    public TypeSymbol ResourceNamed(string name)
    {
        var found = Model.ResourcesByKey[Names.Key(name)].ToList();
        return found is [var only]
            ? only
            : throw new ArgumentException(
                found.Count == 0
                    ? $"The policy has no context or resource named '{name}'. "
                        + "Declare it with 'context', or pass a record."
                    : $"'{name}' names several resources of the policy. Pass the type, or a record.",
                nameof(name)
            );
    }

    // Equal conditions from different rules stay apart, so that an error names the right rule.
    public Plan Share(Question question, Condition condition)
    {
        var rules = condition.Descendants().Select(node => (node as Test)?.Origin?.Rule?.Index).Distinct();
        var key = (question, condition, string.Join(',', rules));
        return _plans.GetOrAdd(key, 0, static (key, _) => new Plan(key.Item2, key.Item1.Type));
    }

    private RoleSet RoleSetOf(string key)
    {
        var indices = MemoryMarshal.Cast<char, int>(key.AsSpan()).ToArray();
        return new RoleSet(this, [.. indices.Select(index => Model.Roles.All[index])], signedIn: true);
    }
}
