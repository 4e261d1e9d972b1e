using Charter.Import.Drafting;
using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.Declarative;

/// <summary>Writes the policy for an <c>authorization_rules.rb</c>, in the order of that file.</summary>
internal sealed class RulesWriter
{
    private readonly RubyFile _file;
    private readonly ImportReport _report;
    private readonly RuleBook _book;
    private readonly RoleLayout _roles;
    private readonly PrivilegeLayout _privileges;
    private readonly ConditionTranslator _conditions;
    private readonly Evaluator _work;

    // The types that each relation to write by hand is needed on.
    private readonly OrderedDictionary<DraftRelation, SortedSet<string>> _relations = [];

    public RulesWriter(RubyFile file, RuleBook book, Evaluator values, ImportOptions options, ImportReport report)
    {
        (_file, _book, _work, _report) = (file, book, values, report);
        var contexts = book
            .Rules.SelectMany(rule => rule.Contexts)
            .Concat(book.Privileges.Select(privilege => privilege.Context).OfType<Mention>());
        Types = new(contexts, options.Types, singularize: true, report);
        _roles = new(book, report);
        _privileges = new(book, file, values, report);
        _conditions = new(file, values, _privileges, new(book, Types, _privileges), report);
    }

    public TypeNames Types { get; }

    public void Write(PolicyDraft draft)
    {
        WriteDeclarations(draft);
        foreach (var entry in _book.Entries)
        {
            if (entry is GemRole role)
            {
                draft.AddBlock(new($"role {_roles[role.Name]}", role.Remarks), LinesOf(role));
            }
            else
            {
                draft.Add(new(entry is GemPrivilege privilege ? Declaration(privilege) : "", entry.Remarks));
            }
        }

        foreach (var group in _relations.GroupBy(item => string.Join(", ", item.Value), item => item.Key))
        {
            draft.AddBlock(
                new($"resource {group.Key}", Remarks.None),
                [.. group.Select(relation => relation.Declare(group.Key, _report))]
            );
        }
    }

    private static string Listing(string keyword, IEnumerable<string> names) =>
        string.Join(", ", names.Distinct()) is { Length: > 0 } list ? $"{keyword} {list}" : "";

    private void WriteDeclarations(PolicyDraft draft)
    {
        var tested = _book
            .Rules.Where(rule =>
                rule.Conditions.Exists(condition => condition is not PermissionCondition { Target: NilValue })
            )
            .SelectMany(rule => rule.Contexts)
            .Select(context => Types[context.Name]);
        var untested = Types
            .Contexts.Select(context => Types[context])
            .Except(tested)
            .Where(type => !type.Contains('.'));
        draft.Add(new(Listing("context", untested.Order(StringComparer.Ordinal)), Remarks.None));
        draft.Add(new(Listing("privilege", _privileges.NeverGranted.Select(name => _privileges[name])), Remarks.None));
        if (_roles.Default != Names.Guest)
        {
            draft.Gap();
            draft.Add(new($"default role {Names.Quote(_roles.Default)}", Remarks.None));
            if (!_roles.DefaultIsDeclared)
            {
                draft.AddBlock(new($"role {Names.Quote(_roles.Default)}", Remarks.None), []);
            }
        }

        draft.Gap();
    }

    private string Declaration(GemPrivilege privilege) =>
        $"privilege {_privileges[privilege.Name.Name]}{(privilege.Context is { } context ? " on " + Types[context.Name] : "")}"
        + Listing(" includes", _privileges.IncludedBy(privilege).Select(name => _privileges[name]));

    private List<DraftLine> LinesOf(GemRole role)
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
                entry is GemRule rule ? LinesOf(rule) : [new(TextOf(entry), entry.Remarks)]
            ),
        ];
    }

    private List<DraftLine> LinesOf(GemRule rule)
    {
        if (rule.Contexts.Count == 0 || rule.Privileges.Count == 0)
        {
            _work.Spend(rule.Call.End - rule.Call.Start, rule.Call);
            var place = _file.Input.PlaceOf(rule.Call.Start);
            if (rule.Conditions.Exists(condition => condition is not (AttributeCondition or PermissionCondition)))
            {
                _report.Leave(
                    place,
                    "The privileges of this rule cannot be told without running Ruby. It is kept as a comment; write it by hand."
                );
            }

            return [new("", rule.Remarks.With(_file.Quote(rule.Call).SelectMany(line => Lines.Commented(" " + line))))];
        }

        var tests = rule
            .Conditions.Select(condition => (Clause: _conditions.Translate(rule, condition), condition.Remarks))
            .ToList();
        foreach (var relation in tests.SelectMany(test => test.Clause.Needs))
        {
            _relations.TryAdd(relation, new(StringComparer.Ordinal));
            _relations[relation].UnionWith(rule.Contexts.Select(context => Types[context.Name]));
        }

        List<DraftLine> lines = [];
        foreach (
            var group in rule.Contexts.GroupBy(context =>
                Listing("allow", _privileges.ToName(rule, context.Name).Select(name => _privileges[name]))
            )
        )
        {
            var head = $"{group.Key} {Listing("on", group.Select(context => Types[context.Name]))}";
            var rendered = RuleLines.Of(head, rule.Remarks, tests, rule.JoinsByAnd);
            lines.AddRange(lines.Count == 0 ? rendered : rendered.Select(line => line with { Remarks = Remarks.None }));
        }

        _work.Spend(lines.Sum(line => line.Text.Length / 4), rule.Call);
        return [.. lines, new("", rule.Closing)];
    }
}
