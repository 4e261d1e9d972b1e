using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Turns the statements in a <c>has_permission_on</c> block into conditions, or into relations to write by hand.
/// </summary>
internal sealed class ConditionTranslator(
    RubyFile file,
    Evaluator values,
    PrivilegeLayout privileges,
    Recursion recursion,
    ImportReport report
)
{
    private readonly AttributeTranslator _attributes = new(file, values, report);
    private readonly Dictionary<string, PolicyRelation> _relations = [];
    private readonly Dictionary<string, int> _names = [];

    public Clause Translate(GemRule rule, GemCondition condition) =>
        condition switch
        {
            AttributeCondition { Tests: var tests } when !values.IsInvalidated(tests) => Clause.And([
                .. tests.Entries.Select(entry =>
                    _attributes.Translate(entry)
                    ?? ByHand(AttributeTranslator.NameFor(entry), entry.Node, entry.Scope, _attributes.Reason)
                ),
            ]),
            PermissionCondition permission when Permitted(rule, permission) is { } clause => clause,
            _ => ByHand("condition", condition.Node, condition.Scope, "it cannot be followed without running Ruby"),
        };

    private static Clause? Follow(RubyValue target, Operand from, Variables variables, Func<string, Clause> test)
    {
        if (target is SymbolValue association)
        {
            return from.Member(association.Text) is { } member ? test(member.Text) : null;
        }

        if (target is not HashValue { Entries.Count: > 0 } path)
        {
            return null;
        }

        List<Clause> parts = [];
        foreach (var entry in path.Entries)
        {
            if (FollowStep(entry, from, variables, test) is not { } part)
            {
                return null;
            }

            parts.Add(part);
        }

        return Clause.And(parts);
    }

    private static Clause? FollowStep(HashEntry entry, Operand from, Variables variables, Func<string, Clause> test)
    {
        if (entry.Key is not TextValue key || from.Member(key.Text) is not { } step)
        {
            return null;
        }

        // `can` follows a path through collections by itself, but several tests must meet in one element.
        if (!Forks(entry.Value))
        {
            return Follow(entry.Value, step, variables, test);
        }

        var variable = variables.For(step.Text);
        var body = Follow(entry.Value, step.Element(variable), variables.With(variable), test);
        return body is null ? null : step.Any(variable, _ => body);
    }

    private static bool Forks(RubyValue target) =>
        target is HashValue path && (path.Entries.Count > 1 || path.Entries.Any(entry => Forks(entry.Value)));

    private Clause? Permitted(GemRule rule, PermissionCondition condition)
    {
        var bound = recursion.LeadsBack(rule, condition) ? RecursionBound.Text : "";
        Clause Can(string path) =>
            Clause.Or(
                condition.Privileges.Select(privilege =>
                    Clause.Flag($"can {privileges[privilege]} {path}{bound}", testsRecord: true)
                )
            );

        var clause =
            condition.Target is NilValue
                ? Can(Operand.Record.Text)
                : Follow(condition.Target, Operand.Record, Variables.None, Can);
        if (clause is not null && bound.Length > 0)
        {
            RecursionBound.Warn(file.Input.PlaceOf(condition.Node.Start), report);
        }

        return clause;
    }

    private Clause ByHand(string name, RubyNode node, Scope scope, string reason)
    {
        // In a loop, the same Ruby means something else in each round.
        var locals = node.Tree()
            .Select(part => (part as LocalNode)?.Name ?? (part as ConstantNode)?.Path)
            .OfType<string>()
            .Distinct()
            .Order(StringComparer.Ordinal)
            .Where(local => scope.Find(local) is { } value and not UnknownValue && !values.IsInvalidated(value));
        List<string> ruby =
        [
            .. file.Quote(node),
            .. locals.Select(local => $"where {local} = {Evaluator.Inspect(scope.Find(local)!)}"),
        ];
        values.CountWork(ruby.Sum(line => line.Length), node);

        // A statement that was not followed may mean something else in each place too.
        var key = (node is PairNode ? "" : $"{node.Start}:") + string.Join('\n', ruby);
        if (!_relations.TryGetValue(key, out var relation))
        {
            var count = _names[name] = _names.GetValueOrDefault(name) + 1;
            _relations[key] = relation = new(count == 1 ? name : $"{name}_{count}", file.Input.PlaceOf(node.Start))
            {
                Ruby = ruby,
                Reason = reason,
            };
        }

        return Clause.Flag(relation.Name, testsRecord: true, relation);
    }
}
