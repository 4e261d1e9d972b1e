using Charter.Language.Syntax;

namespace Charter.Import;

/// <summary>
/// The name of each privilege in the policy. Those that the gem keeps apart and Charter would not are all renamed.
/// </summary>
internal sealed class PrivilegeNames
{
    private readonly Dictionary<string, string> _names = [];

    public PrivilegeNames(IEnumerable<SourceName> privileges, ImportReport report)
    {
        var groups = privileges.DistinctBy(named => named.Name).ToLookup(named => Names.Key(named.Name));
        var taken = groups.Select(group => group.Key).ToHashSet();
        foreach (var group in groups)
        {
            var number = 0;
            foreach (var (name, place) in group)
            {
                _names[name] = name;
                while ((group.Count() > 1 || group.Key.Length == 0) && !taken.Add(Names.Key(_names[name])))
                {
                    _names[name] = $"{name}_{++number}";
                }

                if (_names[name] != name)
                {
                    report.Leave(
                        place,
                        $"Check for the privilege '{name}' by its new name, '{_names[name]}'. "
                            + "Charter ignores case, '_' and '-', and could not tell it apart otherwise."
                    );
                }
            }
        }
    }

    /// <summary>The privilege as a policy spells it.</summary>
    public string this[string privilege] => Names.Quote(_names[privilege]);
}
