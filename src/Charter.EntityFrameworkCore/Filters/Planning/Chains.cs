using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Reads nested <see cref="Exists"/> tests as joins, where SQL can write them so.</summary>
internal sealed class Chains(ModelMap map)
{
    /// <summary>
    /// The goals with their bodies split into base and steps. Null when a step is no join of entities.
    /// </summary>
    public List<PlannedGoal>? GoalsOf(Recursion recursion)
    {
        List<PlannedGoal> goals = [];
        foreach (var (row, body) in recursion.Rows.Zip(recursion.Bodies))
        {
            var steps = Ways(body, part => part.HasCall)
                .Select(way => new RecursiveStep(way.Chain, (RecursiveCall)way.End))
                .ToList();
            if (
                EntityOf(row) is not { } type
                || !steps.TrueForAll(step => CanJoin(step.Chain) && IsRow(step.Call.Subject))
            )
            {
                return null;
            }

            goals.Add(new PlannedGoal(type, row, WithoutCalls(body), steps));
        }

        return goals;
    }

    /// <summary>
    /// The way from the user's row, if the test uses the record in just one equality at the end of that.
    /// </summary>
    public UserChain? FromUser(Exists start)
    {
        if (
            start.Source is not StoredValue { Entity.IsUserOnly: true }
            || start.Free.Where(IsBound).ToList() is not [var record]
        )
        {
            return null;
        }

        var ways = Ways(start.Body, condition => condition.Uses(record)).Take(2).ToList();
        if (
            ways is not [(var chain, Comparison { Comparator: Comparator.Equal } end)]
            || chain.Filter.Uses(record)
            || !IsOneWay(start.Body, record)
        )
        {
            return null;
        }

        var tested = end.Left.Uses(record) ? end.Left : end.Right;
        var selected = end.Left.Uses(record) ? end.Right : end.Left;
        var areApart = !selected.Uses(record) && !chain.Hops.Any(hop => hop.Source.Uses(record));
        return areApart && CanJoin(chain) && AreStoredAlike(tested, selected)
            ? new UserChain(start, chain, selected, tested)
            : null;
    }

    private static bool IsBound(Variable variable) => variable != StoredValue.Database;

    private static bool IsRow(Value value) => value is Variable or ConvertValue { Operand: Variable };

    private static Condition WithoutCalls(Condition condition) =>
        condition switch
        {
            RecursiveCall => Condition.False,
            _ => condition.HasCall ? condition.Map(WithoutCalls, value => value) : condition,
        };

    /// <summary>Whether no alternative lets the condition hold without the test that uses the record.</summary>
    private static bool IsOneWay(Condition condition, Variable record) =>
        condition is not Junction { IsAnd: false }
        && condition
            .Children.OfType<Condition>()
            .Where(operand => operand.Uses(record))
            .All(operand => IsOneWay(operand, record));

    /// <summary>Each way through <c>or</c>, <c>and</c> and <see cref="Exists"/> to a test that is looked for.</summary>
    /// <param name="condition">Where to look.</param>
    /// <param name="leadsThere">Whether a condition is, or holds, such a test.</param>
    private static IEnumerable<(JoinChain Chain, Condition End)> Ways(
        Condition condition,
        Func<Condition, bool> leadsThere
    )
    {
        switch (condition)
        {
            case var _ when !leadsThere(condition):
                return [];
            case Junction { IsAnd: false } any:
                return any.Operands.SelectMany(operand => Ways(operand, leadsThere));
            case Junction all:
                var next = all.Operands.First(leadsThere);
                var others = Condition.And(all.Operands.Where(operand => operand != next));
                return Ways(next, leadsThere)
                    .Select(way => (way.Chain with { Filter = Condition.And(others, way.Chain.Filter) }, way.End));
            case Exists hop:
                return Ways(hop.Body, leadsThere)
                    .Select(way => (way.Chain with { Hops = [hop, .. way.Chain.Hops] }, way.End));
            default:
                return [(new JoinChain([], Condition.True), condition)];
        }
    }

    // The model knows a class, or else its base class, which has rows of other classes too.
    private IEntityType? EntityOf(Variable row) =>
        map.EntityOf(row.Type) is { } type && Reflection.ClrType.Of(type.ClrType) == row.Type ? type : null;

    private bool CanJoin(JoinChain chain) =>
        chain.Hops.All(hop =>
            hop.Source is MemberValue member && IsRow(member.Target) && map.RelationOf(member) is not null
        );

    // A set is compared by the database's own equality, which is exact only for these.
    private bool AreStoredAlike(Value left, Value right) =>
        KeyLikeColumn(left) is { } first && KeyLikeColumn(right) is { } second && first.StoresLike(second);

    private StoredColumn? KeyLikeColumn(Value value)
    {
        if (value is not MemberValue { Target: Variable } member || map.PropertyOf(member) is not IProperty property)
        {
            return null;
        }

        var column = map.ColumnOf(property);
        var isExact = Lowering.Scalars.IsInteger(column.StoredType) || column.StoredType == typeof(Guid);
        return isExact && column is { IsInJson: false, Converter: null or { KeepsEquality: true } } ? column : null;
    }
}
