using Charter.Import.Drafting;
using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.Declarative;

/// <summary>Makes the gem's roles fit a policy, where names ignore case, <c>anyone</c> is special and cycles are errors.</summary>
internal sealed class RoleLayout
{
    private readonly Dictionary<TextValue, string> _names = [];
    private readonly RuleBook _book;
    private readonly ImportReport _report;

    public RoleLayout(RuleBook book, ImportReport report)
    {
        (_book, _report) = (book, report);
        DropMissing();
        BreakCycles();
        var taken = book.Roles.Keys.Select(name => name.Text).Append(Names.Anyone).ToHashSet(Names.Roles);
        string Free(string wanted) =>
            Enumerable
                .Range(1, int.MaxValue)
                .Select(n => n == 1 ? wanted : $"{wanted}_{taken.Count + n}")
                .First(taken.Add);

        // Were one of them to keep the name, users who hold the other would get its rights.
        var alike = book
            .Roles.Values.Where(role => role.Name is SymbolValue)
            .GroupBy(role => role.Name.Text, Names.Roles);
        foreach (
            var (index, role, count) in alike.SelectMany(group =>
                group.Select((role, index) => (index, role, group.Count()))
            )
        )
        {
            var isAnyone = Names.Roles.Equals(role.Name.Text, Names.Anyone);
            _names[role.Name] =
                count > 1 ? Free($"{role.Name.Text}_{index + 1}")
                : isAnyone ? Free(role.Name.Text + "_role")
                : role.Name.Text;
            if (count > 1 || isAnyone)
            {
                var reason =
                    count > 1
                        ? "Another role differs from it only in case, which Charter ignores"
                        : "In Charter everybody holds 'anyone'";
                report.Leave(
                    role.Place,
                    $"Give the users of the role '{role.Name.Text}' its new name, '{_names[role.Name]}'. {reason}."
                );
            }
        }

        foreach (var role in book.Roles.Values.Where(role => role.Name is StringValue))
        {
            _names[role.Name] = Free("unreachable_" + role.Name.Text);
            report.Warn(
                ImportCode.Renamed,
                role.Place,
                $"The role \"{role.Name.Text}\" is named by a string, and in the gem users hold only symbols. It is written as '{_names[role.Name]}'; rename it if it should count."
            );
        }

        var wanted = book.DefaultRole ?? new SymbolValue(Names.Guest);
        var declared = wanted is SymbolValue symbol ? _names.GetValueOrDefault(symbol) : null;
        Default = declared
            ?? Free(
                wanted is SymbolValue { Text: var text } && !taken.Contains(text) && !string.IsNullOrWhiteSpace(text)
                    ? text
                    : "nobody"
            );
        DefaultIsDeclared = declared is not null;
    }

    /// <summary>The role of those who have none.</summary>
    public string Default { get; }

    public bool DefaultIsDeclared { get; }

    public string this[TextValue role] => Names.Quote(_names[role]);

    private void DropMissing()
    {
        foreach (var inclusion in _book.Roles.Values.SelectMany(role => role.Entries.OfType<RoleInclusion>()))
        {
            foreach (var missing in inclusion.Roles.Where(name => !_book.Roles.ContainsKey(name)))
            {
                var name = Evaluator.Inspect(missing);
                var hint = _report.Hint(missing.Text, _book.Roles.Keys.Select(role => role.Text));
                _report.Warn(
                    ImportCode.IgnoredByGem,
                    inclusion.Place,
                    $"No role {name} is defined, so including it grants nothing, and it is left out. {hint}".TrimEnd()
                );
                inclusion.Remarks = inclusion.Remarks.With(
                    Lines.Commented($" Left out, as no such role is defined: includes {name}")
                );
            }

            inclusion.Roles.RemoveAll(name => !_book.Roles.ContainsKey(name));
        }
    }

    // Roles that include each other have the same rights. The first of them gets all the rules, and the others include it.
    private void BreakCycles()
    {
        var roles = _book.Roles.Values;
        var groups = Cycles.Groups(
            roles.SelectMany(role =>
                role.Entries.OfType<RoleInclusion>()
                    .SelectMany(entry => entry.Roles)
                    .Select(other => (role.Name, other))
            )
        );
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
                            : $"Roles include each other here, so they have the same rights. '{first.Name.Text}' gets the rules of all, and the others include it."
                    );
                }
            }

            foreach (var role in group.Skip(1))
            {
                first.Entries.Add(
                    new CommentEntry
                    {
                        Remarks = new Remarks([
                            "",
                            .. Lines.Commented($" From {role.Name.Text}, which has the same rights."),
                        ]),
                    }
                );
                first.Entries.AddRange(role.Entries.Where(entry => entry is not RoleText));
                role.Entries.RemoveAll(entry => entry is not RoleText);
                role.Entries.Add(new RoleInclusion([first.Name], role.Place));
            }
        }
    }
}
