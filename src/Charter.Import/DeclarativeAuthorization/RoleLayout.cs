using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Makes the gem's roles fit a policy, where names ignore case, <c>anyone</c> is special and cycles are errors.
/// </summary>
internal sealed class RoleLayout
{
    private readonly Dictionary<TextValue, string> _names = [];
    private readonly HashSet<string> _taken;
    private readonly RuleSet _rules;
    private readonly ImportReport _report;

    public RoleLayout(RuleSet rules, ImportReport report)
    {
        _rules = rules;
        _report = report;
        _taken = rules.Roles.Keys.Select(name => name.Text).Append(Names.Anyone).ToHashSet(Names.Roles);
        DropMissing();
        BreakCycles();
        NameSymbolRoles();
        NameStringRoles();

        var wanted = (rules.DefaultRole ?? new SymbolValue(Names.Guest)) as SymbolValue;
        if (wanted is not null && _names.TryGetValue(wanted, out var declared))
        {
            Default = declared;
            DefaultIsDeclared = true;
        }
        else
        {
            var isUsable = !string.IsNullOrWhiteSpace(wanted?.Text) && !_taken.Contains(wanted.Text);
            Default = FreeName(isUsable ? wanted!.Text : "nobody");
        }
    }

    /// <summary>The role of those who have none.</summary>
    public string Default { get; }

    public bool DefaultIsDeclared { get; }

    public string this[TextValue role] => Names.Quote(_names[role]);

    private string FreeName(string wanted)
    {
        var name = wanted;
        for (var attempt = 2; !_taken.Add(name); attempt++)
        {
            name = $"{wanted}_{_taken.Count + attempt}";
        }

        return name;
    }

    private void NameSymbolRoles()
    {
        var roles = _rules.Roles.Values.Where(role => role.Name is SymbolValue);
        foreach (var alike in roles.GroupBy(role => role.Name.Text, Names.Roles))
        {
            foreach (var (index, role) in alike.Index())
            {
                var name = role.Name.Text;
                if (alike.Count() > 1)
                {
                    // Were one of them to keep the name, users who hold the other would get its rights.
                    Rename(
                        role,
                        $"{name}_{index + 1}",
                        "Another role differs from it only in case, which Charter ignores"
                    );
                }
                else if (Names.Roles.Equals(name, Names.Anyone))
                {
                    Rename(role, name + "_role", "In Charter everybody holds 'anyone'");
                }
                else
                {
                    _names[role.Name] = name;
                }
            }
        }
    }

    private void Rename(GemRole role, string wanted, string reason)
    {
        var name = FreeName(wanted);
        _names[role.Name] = name;
        _report.Leave(role.Place, $"Give the users of the role '{role.Name.Text}' its new name, '{name}'. {reason}.");
    }

    private void NameStringRoles()
    {
        foreach (var role in _rules.Roles.Values.Where(role => role.Name is StringValue))
        {
            _names[role.Name] = FreeName("unreachable_" + role.Name.Text);
            _report.Warn(
                ImportCode.Renamed,
                role.Place,
                $"The role \"{role.Name.Text}\" is named by a string, and in the gem users hold only symbols. "
                    + $"It is written as '{_names[role.Name]}'; rename it if it should count."
            );
        }
    }

    private void DropMissing()
    {
        foreach (var inclusion in _rules.Roles.Values.SelectMany(role => role.Entries.OfType<RoleInclusion>()))
        {
            foreach (var missing in inclusion.Roles.Where(name => !_rules.Roles.ContainsKey(name)))
            {
                var name = Evaluator.Inspect(missing);
                var hint = _report.Hint(missing.Text, _rules.Roles.Keys.Select(role => role.Text));
                _report.Warn(
                    ImportCode.IgnoredByGem,
                    inclusion.Place,
                    $"No role {name} is defined, so including it grants nothing, and it is left out. {hint}".TrimEnd()
                );
                inclusion.Comments = inclusion.Comments.With(
                    Lines.Commented($" Left out, as no such role is defined: includes {name}")
                );
            }

            inclusion.Roles.RemoveAll(name => !_rules.Roles.ContainsKey(name));
        }
    }

    // Roles that include each other have the same rights. The first of them gets all the rules, and the others include
    // it.
    private void BreakCycles()
    {
        var roles = _rules.Roles.Values;
        var inclusions =
            from role in roles
            from inclusion in role.Entries.OfType<RoleInclusion>()
            from other in inclusion.Roles
            select (role.Name, other);
        var groups = Cycles.Groups(inclusions);
        foreach (var group in roles.Where(role => groups.ContainsKey(role.Name)).GroupBy(role => groups[role.Name]))
        {
            var first = group.First();
            foreach (var inclusion in group.SelectMany(role => role.Entries.OfType<RoleInclusion>()))
            {
                if (inclusion.Roles.RemoveAll(other => groups[other] == group.Key) > 0)
                {
                    _report.Warn(
                        ImportCode.Cycle,
                        inclusion.Place,
                        group.Count() == 1
                            ? $"The role '{first.Name.Text}' includes itself, which changes nothing and is left out."
                            : "Roles include each other here, so they have the same rights. "
                                + $"'{first.Name.Text}' gets the rules of all, and the others include it."
                    );
                }
            }

            foreach (var role in group.Skip(1))
            {
                var heading = Lines.Commented($" From {role.Name.Text}, which has the same rights.");
                first.Entries.Add(new CommentEntry { Comments = new(["", .. heading]) });
                first.Entries.AddRange(role.Entries.Where(entry => entry is not RoleText));
                role.Entries.RemoveAll(entry => entry is not RoleText);
                role.Entries.Add(new RoleInclusion([first.Name], role.Place));
            }
        }
    }
}
