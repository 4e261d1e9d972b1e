using Charter.Import.Conditions;
using Charter.Import.Output;
using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>Writes the policy for an <c>authorization_rules.rb</c>, in the order of that file.</summary>
internal sealed class RulesWriter
{
    private readonly RubyFile _file;
    private readonly ImportReport _report;
    private readonly RuleSet _rules;
    private readonly RoleLayout _roles;
    private readonly PrivilegeLayout _privileges;
    private readonly ConditionTranslator _conditions;
    private readonly Evaluator _work;

    // The types that each relation to write by hand is needed on.
    private readonly OrderedDictionary<PolicyRelation, SortedSet<string>> _relations = [];

    public RulesWriter(RubyFile file, RuleSet rules, Evaluator values, ImportOptions options, ImportReport report)
    {
        _file = file;
        _rules = rules;
        _work = values;
        _report = report;
        var contexts = rules
            .Rules.SelectMany(rule => rule.Contexts)
            .Concat(rules.Privileges.Select(privilege => privilege.Context).OfType<SourceName>());
        Types = new(contexts, options.Types, singularize: true, report);
        _roles = new(rules, report);
        _privileges = new(rules, file, values, report);
        _conditions = new(file, values, _privileges, new(rules, Types, _privileges), report);
    }

    public TypeNames Types { get; }

    public void Write(PolicyWriter output)
    {
        WriteDeclarations(output);
        foreach (var entry in _rules.Entries)
        {
            if (entry is GemRole role)
            {
                output.AddBlock(new($"role {_roles[role.Name]}", role.Comments), LinesOf(role));
            }
            else
            {
                output.Add(new(entry is GemPrivilege privilege ? Declaration(privilege) : "", entry.Comments));
            }
        }

        foreach (var group in _relations.GroupBy(item => string.Join(", ", item.Value), item => item.Key))
        {
            output.AddBlock(
                new($"resource {group.Key}", LineComments.None),
                [.. group.Select(relation => relation.Declare(group.Key, _report))]
            );
        }
    }

    private static string Listing(string keyword, IEnumerable<string> names) =>
        string.Join(", ", names.Distinct()) is { Length: > 0 } list ? $"{keyword} {list}" : "";

    private void WriteDeclarations(PolicyWriter output)
    {
        var tested = _rules
            .Rules.Where(rule =>
                rule.Conditions.Exists(condition => condition is not PermissionCondition { Target: NilValue })
            )
            .SelectMany(rule => rule.Contexts)
            .Select(context => Types[context.Name]);
        var untested = Types
            .Contexts.Select(context => Types[context])
            .Except(tested)
            .Where(type => !type.Contains('.'));
        output.Add(new(Listing("context", untested.Order(StringComparer.Ordinal)), LineComments.None));
        output.Add(
            new(Listing("privilege", _privileges.NeverGranted.Select(name => _privileges[name])), LineComments.None)
        );
        if (_roles.Default != Names.Guest)
        {
            output.Gap();
            output.Add(new($"default role {Names.Quote(_roles.Default)}", LineComments.None));
            if (!_roles.DefaultIsDeclared)
            {
                output.AddBlock(new($"role {Names.Quote(_roles.Default)}", LineComments.None), []);
            }
        }

        output.Gap();
    }

    private string Declaration(GemPrivilege privilege)
    {
        var on = privilege.Context is { } context ? " on " + Types[context.Name] : "";
        var includes = Listing(" includes", _privileges.IncludedBy(privilege).Select(name => _privileges[name]));
        return $"privilege {_privileges[privilege.Name.Name]}{on}{includes}";
    }

    private List<PolicyLine> LinesOf(GemRole role)
    {
        var lastTexts = role.Entries.OfType<RoleText>().Reverse().DistinctBy(text => text.Keyword).ToList();
        string TextOf(Entry entry) =>
            entry switch
            {
                Omnipotence => "allow everything",
                RoleInclusion inclusion => Listing("includes", inclusion.Roles.Select(name => _roles[name])),
                RoleText text when lastTexts.Contains(text) => $"{text.Keyword} {Names.QuoteString(text.Text)}",
                _ => "",
            };

        return
        [
            .. role.Entries.SelectMany(entry =>
                entry is GemRule rule ? LinesOf(rule) : [new(TextOf(entry), entry.Comments)]
            ),
        ];
    }

    private List<PolicyLine> LinesOf(GemRule rule)
    {
        if (rule.Contexts.Count == 0 || rule.Privileges.Count == 0)
        {
            _work.CountWork(rule.Call.End - rule.Call.Start, rule.Call);
            var place = _file.Input.PlaceOf(rule.Call.Start);
            if (rule.HasUnfollowedRuby)
            {
                _report.Leave(
                    place,
                    "The privileges of this rule cannot be told without running Ruby. It is kept as a comment; "
                        + "write it by hand."
                );
            }

            return
            [
                new("", rule.Comments.With(_file.Quote(rule.Call).SelectMany(line => Lines.Commented(" " + line)))),
            ];
        }

        var tests = rule
            .Conditions.Select(condition => (Clause: _conditions.Translate(rule, condition), condition.Comments))
            .ToList();
        foreach (var relation in tests.SelectMany(test => test.Clause.Needs))
        {
            _relations.TryAdd(relation, new(StringComparer.Ordinal));
            _relations[relation].UnionWith(rule.Contexts.Select(context => Types[context.Name]));
        }

        List<PolicyLine> lines = [];
        string Grant(SourceName context) =>
            Listing("allow", _privileges.ToName(rule, context.Name).Select(name => _privileges[name]));

        foreach (var group in rule.Contexts.GroupBy(Grant))
        {
            var head = $"{group.Key} {Listing("on", group.Select(context => Types[context.Name]))}";
            var rendered = RuleLines.Of(head, rule.Comments, tests, rule.JoinsByAnd);
            lines.AddRange(
                lines.Count == 0 ? rendered : rendered.Select(line => line with { Comments = LineComments.None })
            );
        }

        _work.CountWork(lines.Sum(line => line.Text.Length / 4), rule.Call);
        return [.. lines, new("", rule.Closing)];
    }
}
