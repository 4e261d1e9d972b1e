using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Model;
using Charter.Language.Text;

namespace Charter.Language.Binding;

/// <summary>
/// Warns of an allow that holds for a visitor only because <c>user</c> is missing, such as
/// <c>AuthorId != user.Id</c>. Whoever it keeps out gets in by signing out.
/// </summary>
internal sealed class VisitorCheck
{
    private readonly PolicyModel _model;
    private readonly Dictionary<(Relation, bool), Outcome> _relations = [];

    private VisitorCheck(PolicyModel model) => _model = model;

    public static void Run(PolicyModel model, DiagnosticBag diagnostics)
    {
        var check = new VisitorCheck(model);
        var held = model.Roles.Held([model.Roles.Default]);
        foreach (
            var rule in model.Rules.All.Where(rule => rule is { IsDeny: false, Role: { } role } && held.Contains(role))
        )
        {
            var whole = Condition.And(rule.If, rule.Then ?? Condition.True);
            if (check.Walk(whole, isPositive: true, rule.Location).Cause is { } cause)
            {
                diagnostics.Warning(
                    Codes.HoldsForWantOfUser,
                    rule.Location,
                    $"This rule can hold for a visitor only because 'user' is missing in '{cause.Excerpt}', "
                        + "so whoever it keeps out gets in by signing out.",
                    "Write 'signed_in and …'. If visitors are meant, write 'not signed_in or …'."
                );
            }
        }
    }

    private static bool? Join(bool isAnd, IEnumerable<bool?> operands) =>
        operands.Aggregate((bool?)isAnd, (all, next) => isAnd ? all & next : all | next);

    /// <summary>A test of the user fails for a visitor. That is of help only under a <c>not</c>.</summary>
    private static Outcome TestOfUser(bool isPositive, Location at) =>
        isPositive ? Outcome.Of(false) : new Outcome(false, true, at);

    private Outcome Walk(Condition condition, bool isPositive, Location at)
    {
        switch (condition)
        {
            case Truth truth:
                return Outcome.Of(truth.Holds);
            case Labelled label:
                return Walk(label.Body, isPositive, label.Location);
            case Negation negation:
                var operand = Walk(negation.Operand, !isPositive, at);
                return new Outcome(!operand.Actual, !operand.Cautious, operand.Cause);
            case Junction junction:
                var operands = junction.Operands.Select(each => Walk(each, isPositive, at)).ToList();
                return Outcome.From(
                    Join(junction.IsAnd, operands.Select(each => each.Actual)),
                    Join(junction.IsAnd, operands.Select(each => each.Cautious)),
                    operands.Find(each => each.Cause is not null).Cause
                );
            case Present { Value: UserValue }:
                return Outcome.Of(false);
            case Test test when test.Children.OfType<Value>().Any(value => value.Has<UserValue>()):
                return TestOfUser(isPositive, at);
            case Exists exists:
                // There may be no element, so only a body that fails settles it.
                var body = Walk(exists.Body, isPositive, at);
                return Outcome.From(
                    Join(isAnd: true, [body.Actual, null]),
                    Join(isAnd: true, [body.Cautious, null]),
                    body.Cause
                );
            case RelationUse use when _model.Relations.Find(use.Name, use.Subject.Type) is { Body: not null } relation:
                var outcome = Walk(relation, isPositive);
                return outcome.Cause is null ? outcome : outcome with { Cause = at };
            default:
                return Outcome.Of(null);
        }
    }

    private Outcome Walk(Relation relation, bool isPositive)
    {
        if (_relations.TryGetValue((relation, isPositive), out var known))
        {
            return known;
        }

        // A step of recursion finds this, and adds nothing.
        _relations[(relation, isPositive)] = Outcome.Of(null);
        var outcome = Walk(relation.Body!, isPositive, relation.Location);

        // A relation from C# starts with a test for a user, which nobody wrote with visitors in mind.
        if (
            outcome.Actual == false
            && !_model.Sources.Contains(relation.Location.File)
            && relation.Body!.Has<UserValue>()
        )
        {
            outcome = TestOfUser(isPositive, relation.Location);
        }

        _relations[(relation, isPositive)] = outcome;
        return outcome;
    }

    /// <summary>What a condition comes to for a visitor. Null is "it depends on the record".</summary>
    /// <param name="Actual">By the rules of the language.</param>
    /// <param name="Cautious">If each test of the missing user gave the answer that denies.</param>
    /// <param name="Cause">A test for which the two may differ.</param>
    private readonly record struct Outcome(bool? Actual, bool? Cautious, Location? Cause)
    {
        public static Outcome Of(bool? answer) => new(answer, answer, null);

        public static Outcome From(bool? actual, bool? cautious, Location? cause) =>
            actual is not null && actual == cautious ? Of(actual) : new Outcome(actual, cautious, cause);
    }
}
