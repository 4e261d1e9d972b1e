using Charter.Import.Conditions;
using Charter.Import.Output;
using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>Writes the policy for the rule files of declarative_authorization, in their order.</summary>
internal sealed class RulesWriter
{
    private readonly ImportReport _report;
    private readonly RuleSet _rules;
    private readonly RoleLayout _roles;
    private readonly PrivilegeLayout _privileges;
    private readonly ConditionTranslator _conditions;
    private readonly HashSet<string> _tested;

    // The types that each relation to write by hand is needed on.
    private readonly OrderedDictionary<PolicyRelation, SortedSet<string>> _relations = [];

    public RulesWriter(RuleSet rules, ImportOptions options, ImportReport report)
    {
        _rules = rules;
        _report = report;
        var contexts = rules
            .Rules.SelectMany(rule => rule.Contexts)
            .Concat(rules.Privileges.Select(privilege => privilege.Context).OfType<SourceName>());
        _tested = [.. rules.Rules.Where(TestsRecord).SelectMany(rule => rule.Contexts).Select(context => context.Name)];
        Types = new(contexts, _tested, options.Types, singularize: true, report);
        _roles = new(rules, report);
        _privileges = new(rules, report);
        _conditions = new(Types, _privileges, new(rules, Types, _privileges), report);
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

    private static bool TestsRecord(GemRule rule) =>
        rule.Conditions.Exists(condition => condition is not PermissionCondition { Target: NilValue });

    private void WriteDeclarations(PolicyWriter output)
    {
        var untested = Types
            .Contexts.Select(context => Types[context])
            .Except(_tested.Select(context => Types[context]));
        foreach (var line in Types.Declarations(untested.Order(StringComparer.Ordinal)))
        {
            output.Add(new(line, LineComments.None));
        }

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
            rule.Values.CountWork(rule.Call.End - rule.Call.Start, rule.Call);
            var place = rule.PlaceOf(rule.Call);
            if (rule.HasUnfollowedRuby)
            {
                _report.Leave(
                    place,
                    "The privileges of this rule cannot be told without running Ruby. It is kept as a comment; "
                        + "write it by hand."
                );
            }

            var ruby = rule.Values.File.Quote(rule.Call).SelectMany(line => Lines.Commented(" " + line));
            return [new("", rule.Comments.With(ruby))];
        }

        var tests = rule
            .Conditions.Select(condition => (Clause: _conditions.Translate(rule, condition), condition.Comments))
            .ToList();
        foreach (var relation in tests.SelectMany(test => test.Clause.Needs))
        {
            var owners = relation.Type is { } type
                ? [type]
                : rule.Contexts.Select(context => Types.ClassOf(context.Name));
            _relations.TryAdd(relation, new(StringComparer.Ordinal));
            _relations[relation].UnionWith(owners);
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

        rule.Values.CountWork(lines.Sum(line => line.Text.Length / 4), rule.Call);
        return [.. lines, new("", rule.Closing)];
    }
}
