using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Turns the statements in a <c>has_permission_on</c> block into conditions, or into relations to write by hand.
/// </summary>
internal sealed class ConditionTranslator(
    TypeNames types,
    PrivilegeLayout privileges,
    Recursion recursion,
    ImportReport report
)
{
    private readonly RelationsToWrite _relations = new();

    public Clause Translate(GemRule rule, GemCondition condition)
    {
        if (condition is AttributeCondition { Tests: var tests } && !rule.Values.IsInvalidated(tests))
        {
            var attributes = new AttributeTranslator(rule.Values, types, _relations, report);
            return Clause.And([.. tests.Entries.Select(attributes.Translate)]);
        }

        var permitted = condition is PermissionCondition permission ? Permitted(rule, permission) : null;
        return permitted ?? _relations.ForStatement(condition, rule.Values);
    }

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
        var bound = recursion.NeedsBound(rule, condition) ? RecursionBound.Text : "";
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
            RecursionBound.Warn(rule.PlaceOf(condition.Node), report);
        }

        return clause;
    }
}
