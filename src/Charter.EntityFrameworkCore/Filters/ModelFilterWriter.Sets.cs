using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

// How the forms that the planner chose are written.
internal sealed partial class ModelFilterWriter
{
    /// <summary>How many recursive queries stand around what is being written.</summary>
    private int _recursions;

    private readonly HashSet<Exists> _fenced = [];

    /// <summary>
    /// False for a translator of LINQ other than EF Core's, which knows no <see cref="SqlTemplate"/>.
    /// </summary>
    public bool UsesTemplates { get; init; } = true;

    /// <summary>The condition with the form of each part chosen. What is written unplanned is correct too.</summary>
    public Condition Plan(Condition condition, RowCount rows) =>
        new SqlPlanner(_map, UsesTemplates && _hasTemplates, rows).Plan(condition);

    /// <summary>Neither the key nor any element of the set is null, so the test has two values.</summary>
    private static Expression IsIn(List<Expression> key, Expression set, SetForm form)
    {
        var sql = new SqlTemplate(key.Count == 1 ? "(" : "((").AddList(key).Add(key.Count == 1 ? "" : ")");
        return (key.Count == 1 ? form : SetForm.In) switch
        {
            SetForm.Array => sql.Add(" = ANY (ARRAY").Add(set, "))").As(typeof(bool)),

            // PostgreSQL hashes a subquery only if it expects few rows, and that it always does of an array.
            SetForm.Hashed => sql.Add(" IN (SELECT unnest(ARRAY").Add(set, ")))").As(typeof(bool)),
            _ => sql.Add(" IN ").Add(set, ")").As(typeof(bool)),
        };
    }

    private static Expression RowsOf(IEntityType type, bool isUnfiltered) =>
        isUnfiltered && ModelMap.HasAppFilter(type) ? UnfilteredRows.Of(type) : new EntityQueryRootExpression(type);

    private Expression WritePlanned(PlannedTest test) =>
        test switch
        {
            RelatedSet related => InRelatedSet(related),
            UserSet ofUser => InUserSet(ofUser),
            RecursiveQuery query => Recursive(query),
            LowEstimate low => new SqlTemplate("((")
                .Add(Mapped(Tested(low.Row, []), low.Key), " IS NULL)::int = 0)")
                .As(typeof(bool)),
            _ => Fenced(((FencedExists)test).Exists),
        };

    private Expression Fenced(Exists exists)
    {
        _fenced.Add(exists);
        return Write(exists);
    }

    /// <summary>PostgreSQL does not try to make a hash table of a subquery that has an <c>OFFSET</c>.</summary>
    private static Expression AnyPlannedOnce(Expression rows, Func<Expression, Expression> test)
    {
        var passing = SqlTemplate.Subquery(QueryCalls.Where(rows, test), _ => new SqlTemplate("1"));
        return new SqlTemplate("EXISTS (").Add(passing, " OFFSET 0)").As(typeof(bool));
    }

    private Expression InRelatedSet(RelatedSet related)
    {
        List<Expression> tests = [];
        var exists = related.Exists;
        var source = (MemberValue)exists.Source;
        var navigation = _map.RelationOf(source)!;
        var link = navigation as ISkipNavigation;
        var foreignKey = link?.ForeignKey ?? ((INavigation)navigation).ForeignKey;
        var isReference = navigation is INavigation { IsOnDependent: true };
        var ownColumn = isReference ? foreignKey.Properties[0] : foreignKey.PrincipalKey.Properties[0];
        var otherColumn = isReference ? foreignKey.PrincipalKey.Properties[0] : foreignKey.Properties[0];

        _columns.Enter(exists);
        var key = Mapped(Tested(source.Target, tests), ownColumn);
        var type = link?.JoinEntityType ?? navigation.TargetEntityType;
        var isUnfiltered = source.Member is UnfilteredReference;
        var rows = new JoinedRows(RowsOf(type, isUnfiltered));
        var selected = Mapped(rows.First, otherColumn);
        var passes = InSubquery(() => link is null ? Body(exists, rows.First) : Linked(exists, link, rows.First));
        var set = rows.Select(
            All([.. NotNull(selected), FilterUnless(isUnfiltered, type, rows.First), passes]),
            [selected]
        );
        return All([.. tests, .. NotNull(key), IsIn([key], set, related.Form)]);
    }

    private Expression InUserSet(UserSet ofUser)
    {
        var (start, chain, selectedValue, testedValue) = ofUser.Chain;
        var stored = (StoredValue)start.Source;
        var type = _map.EntityOf(stored.Type)!;
        var rows = new JoinedRows(RowsOf(type, stored.IsUnfiltered));

        List<Expression> flags = [];
        List<Expression> inner =
        [
            HasKeyOf(stored, flags)(rows.First),
            FilterUnless(stored.IsUnfiltered, type, rows.First),
        ];
        _columns.Enter(start);
        var selected = Binding(start.Variable.Index, rows.First, () =>
            Along(chain, 0, rows, inner, () => Tested(selectedValue, inner))
        );
        var set = rows.Select(All([.. inner, .. flags]), [selected]);

        List<Expression> tests = [];
        var key = Tested(testedValue, tests);
        return All([.. tests, IsIn([key], set, ofUser.Form)]);
    }

    private Expression Recursive(RecursiveQuery query)
    {
        var steps = query.Goals.SelectMany(
            (goal, index) => goal.Steps.Select(step => new Edges(index, step.Call, () => PairsOf(query, goal, step)))
        );
        var sql = new RecursiveSql(query, [.. steps], _map.Provider, _recursions);
        if (query.Goals.All(goal => goal.Base == Condition.False) && !sql.PastBound().Any())
        {
            return Expression.Constant(false);
        }

        List<Expression> tests = [];
        var subject = KeyOf(Tested(query.Recursion.Subject, tests), query.Goals[query.Recursion.Start].Type);
        _recursions++;
        var holds = InSubquery(() =>
            query.Form is { } form
                ? IsIn(subject, sql.AllRows([.. query.Goals.Select(RowsPassingBase)]), form)
                : sql.FromRow(subject, (goal, key) => PassesBase(query.Goals[goal], key))
        );
        _recursions--;
        return All([.. tests, holds]);
    }

    // The hop that leads to a row applies the app's filters, or does not. The goal itself is asked of any row.
    private Expression? RowsPassingBase(PlannedGoal goal)
    {
        if (goal.Base == Condition.False)
        {
            return null;
        }

        var rows = new JoinedRows(RowsOf(goal.Type, isUnfiltered: true));
        return rows.Select(Write(goal.Base, goal.Row.Index, rows.First), KeyOf(rows.First, goal.Type));
    }

    private Expression? PassesBase(PlannedGoal goal, List<Expression> key)
    {
        // The key is null in a row of another goal, which EF Core must not take to be impossible.
        Expression HasKey(Expression row) =>
            All(
                KeyOf(row, goal.Type)
                    .Zip(key, (own, wanted) => new SqlTemplate("(").Add(own, " = ").Add(wanted, ")").As(typeof(bool)))
            );

        return goal.Base == Condition.False
            ? null
            : Any(RowsOf(goal.Type, isUnfiltered: true), row =>
                All([HasKey(row), Write(goal.Base, goal.Row.Index, row)])
            );
    }

    private Expression PairsOf(RecursiveQuery query, PlannedGoal goal, RecursiveStep step)
    {
        List<Expression> tests = [];
        var rows = new JoinedRows(RowsOf(goal.Type, isUnfiltered: true));
        var target = Binding(goal.Row.Index, rows.First, () =>
            Along(step.Chain, 0, rows, tests, () => Tested(step.Call.Subject, tests))
        );
        return rows.Select(
            All(tests),
            [.. KeyOf(rows.First, goal.Type), .. KeyOf(target, query.Goals[step.Call.Goal].Type)]
        );
    }

    private List<Expression> KeyOf(Expression row, IEntityType type) =>
        [.. type.FindPrimaryKey()!.Properties.Select(part => Mapped(row, part))];

    /// <summary>
    /// Joins the hops from one on, adds their tests, and writes a value with all their variables bound.
    /// </summary>
    private Expression Along(JoinChain chain, int next, JoinedRows rows, List<Expression> tests, Func<Expression> end)
    {
        if (next == chain.Hops.Count)
        {
            tests.Add(InSubquery(() => Write(chain.Filter)));
            return end();
        }

        var hop = chain.Hops[next];
        _columns.Enter(hop);
        return Binding(hop.Variable.Index, Joined((MemberValue)hop.Source, rows, tests), () =>
            Along(chain, next + 1, rows, tests, end)
        );
    }

    private Expression Joined(MemberValue source, JoinedRows rows, List<Expression> tests)
    {
        var navigation = _map.RelationOf(source)!;
        if (!navigation.IsCollection && !ModelMap.HasAppFilter(navigation.TargetEntityType))
        {
            return Tested(source, tests);
        }

        Expression Join(Expression from, IEntityType type, IForeignKey key, bool toPrincipal, bool isUnfiltered = false)
        {
            var own = toPrincipal ? key.Properties : key.PrincipalKey.Properties;
            var other = toPrincipal ? key.PrincipalKey.Properties : key.Properties;
            var joined = rows.Join(RowsOf(type, isUnfiltered), Mapped(from, own[0]), row => Mapped(row, other[0]));
            if (own.Count > 1)
            {
                tests.Add(toPrincipal ? Matches(key, from, joined) : Matches(key, joined, from));
            }

            tests.Add(FilterUnless(isUnfiltered, type, joined));
            return joined;
        }

        var owner = Tested(source.Target, tests);
        if (navigation is INavigation direct)
        {
            return Join(
                owner,
                direct.TargetEntityType,
                direct.ForeignKey,
                direct.IsOnDependent,
                source.Member is UnfilteredReference
            );
        }

        var link = (ISkipNavigation)navigation;
        var links = Join(owner, link.JoinEntityType, link.ForeignKey, toPrincipal: false);
        return Join(links, link.TargetEntityType, link.Inverse.ForeignKey, toPrincipal: true);
    }
}
