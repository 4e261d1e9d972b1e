using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>How many records a filter is asked about, which decides where its SQL should start.</summary>
internal enum RowCount
{
    /// <summary>Records that are known already, as in a check. The SQL starts from each record.</summary>
    Few,

    /// <summary>A table to be searched. The SQL starts from the user where it can.</summary>
    Many,

    /// <summary>The same, for the first rows in some order.</summary>
    Page,
}

/// <summary>
/// Chooses the form of SQL for each part of a lowered condition, and changes no meaning. A test that it leaves alone is
/// written as the correlated subquery or the join that people write by hand.
/// </summary>
/// <param name="map">The model.</param>
/// <param name="hasTemplates">Whether the SQL may hold a <see cref="SqlTemplate"/>.</param>
/// <param name="rows">What the condition is asked about.</param>
internal sealed partial class SqlPlanner(ModelMap map, bool hasTemplates, RowCount rows)
{
    /// <summary>Up to this depth of subqueries under <c>OR</c>, planning each twice costs PostgreSQL little.</summary>
    private const int MostUnfencedLevels = 3;

    private readonly Chains _chains = new(map);

    /// <summary>Where a test stands, and so what the database can do with a set there.</summary>
    private enum Place
    {
        /// <summary>It is asked of records that are known already.</summary>
        OfKnownRows,

        /// <summary>Every row must pass it, so the database may start from it.</summary>
        Required,

        /// <summary>It is one alternative, or is negated. The database tests it on each row that it comes to.</summary>
        Optional,
    }

    private bool IsPostgres => map.Provider == Providers.Npgsql;

    public Condition Plan(Condition condition) =>
        Plan(
            condition,
            rows != RowCount.Few && hasTemplates ? Place.Required : Place.OfKnownRows,
            isAlternative: false
        );

    private static Place Within(Place place) => place == Place.OfKnownRows ? place : Place.Optional;

    private static int LevelsUnderOr(Node node, bool isAlternative = false)
    {
        var below = node
            .Children.OfType<Condition>()
            .Select(operand =>
                LevelsUnderOr(operand, node is not Exists && (isAlternative || node is Junction { IsAnd: false }))
            );
        return (node is Exists && isAlternative ? 1 : 0) + below.DefaultIfEmpty().Max();
    }

    /// <summary>
    /// Alternatives over the same rows become one test of those rows, so that their set is made once.
    /// </summary>
    private static List<Condition> Merged(IEnumerable<Condition> alternatives) =>
        [
            .. alternatives
                .GroupBy(alternative =>
                    alternative is Exists exists ? (exists.Source, exists.Variable) : (object)alternative
                )
                .Select(alike =>
                    alike.First() is Exists first && alike.Count() > 1
                        ? new Exists(
                            first.Source,
                            first.Variable,
                            Condition.Or(alike.Cast<Exists>().Select(each => each.Body)),
                            first.Origin
                        )
                        : alike.First()
                ),
        ];

    private static Exists WithBody(Exists exists, Condition body) =>
        new(exists.Source, exists.Variable, body, exists.Origin);

    private Condition Plan(Condition condition, Place place, bool isAlternative)
    {
        switch (condition)
        {
            case { IsUserOnly: true }:
                return condition;
            case Junction { IsAnd: true } all:
                return Condition.And(all.Operands.Select(operand => Plan(operand, place, isAlternative)));
            case Junction any:
                var alternatives = Condition.Or(Merged(any.Operands));
                if (alternatives is not Junction { IsAnd: false } several)
                {
                    return Plan(alternatives, place, isAlternative);
                }

                return (place == Place.Required ? ForPage(ByIndex(several)) : null)
                    ?? Condition.Or(
                        several.Operands.Select(operand => Plan(operand, Within(place), isAlternative: true))
                    );
            case Negation negation:
                return Condition.Not(Plan(negation.Operand, Within(place), isAlternative));
            case Recursion recursion:
                return PlanRecursion(recursion, place, isAlternative);
            case Exists exists:
                return PlanExists(exists, place, isAlternative);
            default:
                return condition;
        }
    }

    private Condition PlanExists(Exists exists, Place place, bool isAlternative)
    {
        // SQLite runs a correlated subquery for each record, where PostgreSQL makes a join of it.
        var startsFromSet =
            place == Place.Required
            && !IsPostgres
            && exists.Descendants().Any(node => node is Recursion or Junction { IsAnd: false });
        if (startsFromSet && ByIndex(exists, SetForm.In) is { } set)
        {
            return set;
        }

        var planned = WithBody(exists, Plan(exists.Body, place, isAlternative && IsJoin(exists)));
        var isDeep =
            IsPostgres
            && hasTemplates
            && isAlternative
            && !IsJoin(exists)
            && LevelsUnderOr(exists) >= MostUnfencedLevels;
        return isDeep && (map.RelationOf(exists.Source) is not null || exists.Source is StoredValue)
            ? new FencedExists(planned)
            : planned;
    }

    private Condition PlanRecursion(Recursion recursion, Place place, bool isAlternative)
    {
        var form = place switch
        {
            Place.OfKnownRows => (SetForm?)null,
            Place.Optional when IsPostgres => SetForm.Hashed,
            _ => SetForm.In,
        };
        if (AsQuery(recursion, form) is { } query)
        {
            return query;
        }

        return recursion.Unrolled() is { } unrolled
            ? Plan(unrolled, place, isAlternative)
            : throw new UntranslatableRuleException(
                recursion.Origin,
                hasTemplates
                    ? "a recursive query can follow only navigations from one entity to another."
                    : "Charter writes recursive queries only with EF Core's own SQL for PostgreSQL and SQLite.",
                "Give the recursion a small bound, as in 'up to 8', or store each row's ancestors."
            );
    }

    private RecursiveQuery? AsQuery(Recursion recursion, SetForm? form)
    {
        if (!hasTemplates || _chains.GoalsOf(recursion) is not { } goals)
        {
            return null;
        }

        // A step is joined to the rows that have been reached, so its tests start from those.
        var ofBase = form is null ? Place.OfKnownRows : Place.Required;
        RecursiveStep Planned(RecursiveStep step) =>
            step with
            {
                Chain = step.Chain with { Filter = Plan(step.Chain.Filter, Within(ofBase), false) },
            };

        var planned = goals.ConvertAll(goal =>
            goal with
            {
                Base = Plan(goal.Base, ofBase, false),
                Steps = [.. goal.Steps.Select(Planned)],
            }
        );
        return new RecursiveQuery(recursion, planned, form);
    }

    /// <summary>Whether the writer follows the source by a join, and not by a subquery.</summary>
    private bool IsJoin(Exists exists) =>
        map.RelationOf(exists.Source) is { IsCollection: false } reference
        && !ModelMap.HasAppFilter(reference.TargetEntityType);
}
