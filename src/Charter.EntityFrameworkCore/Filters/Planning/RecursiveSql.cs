using Charter.EntityFrameworkCore.Mapping;
using Charter.Language;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>The pairs of rows that one step of a recursion joins.</summary>
/// <param name="From">The goal that has the step.</param>
/// <param name="Call">The goal that it leads to, and its bound.</param>
/// <param name="Pairs">Writes the subquery of the keys of both rows, with those of the first in front.</param>
internal sealed record Edges(int From, RecursiveCall Call, Func<Expression> Pairs);

/// <summary>
/// Writes the recursive query of one recursion. Its table has the key columns of every goal, of which a row fills those
/// of one. With a bound it also has a count of steps. <c>UNION</c> drops a row that has been seen, which ends a cycle.
/// </summary>
internal sealed class RecursiveSql(RecursiveQuery query, IReadOnlyList<Edges> edges, string provider, int nesting)
{
    private const string Edge = "charter_edge";
    private const string Seed = "charter_seed";

    private readonly Recursion _recursion = query.Recursion;
    private readonly bool _isCounted = edges.Any(step => step.Call.Bound is not null);
    private readonly bool _isPostgres = provider == Providers.Npgsql;

    // An inner recursion may start from a row of the outer one, so their names differ.
    private readonly string _walk = $"charter_walk{nesting}";

    private string Steps => $"{_walk}.steps";

    /// <summary>
    /// The keys of all rows for which the recursion holds. The walk goes backwards, from the rows that pass a base. The
    /// count says with how many steps taken a row may be reached: at most so many, or at least so many where the
    /// recursion holds past its bound.
    /// </summary>
    /// <param name="seeds">For each goal, the subquery of the keys that pass its base, or null if none can.</param>
    public Expression AllRows(IReadOnlyList<Expression?> seeds)
    {
        var holdsPast = _recursion.HoldsPastBound;
        List<(int Goal, Expression Rows, int Count)> starts = [];
        foreach (var (goal, rows) in seeds.Index().Where(seed => seed.Item is not null))
        {
            starts.Add((goal, rows!, holdsPast ? 0 : Limits.RecursionBound));
        }

        starts.AddRange(PastBound().Select(step => (step.From, step.Pairs(), step.Call.Bound!.Value)));
        var sql = Opening("(");
        foreach (var (index, (goal, rows, count)) in starts.Index())
        {
            sql.Add($"{(index > 0 ? " UNION " : "")}SELECT {Row(goal, ColumnsOf(Seed, goal), $"{count}")} FROM ")
                .Add(rows, $" AS {Seed}");
        }

        AddSteps(
            sql,
            step => Row(step.From, ColumnsOf(Edge, step.From), CountBefore(step)),
            step =>
            {
                var isReached = Equal(TargetsOf(step), WalkKey(step.Call.Goal));
                return step.Call.Bound is null || holdsPast ? isReached : $"{isReached} AND {Steps} > 0";
            }
        );

        var key = WalkKey(_recursion.Start);
        var inTime = _isCounted ? $" AND {Steps} {(holdsPast ? "<=" : ">=")} {_recursion.StepsTaken}" : "";
        return sql.Add($") SELECT {string.Join(", ", key)} FROM {_walk} WHERE {key[0]} IS NOT NULL{inTime})")
            .As(typeof(string));
    }

    /// <summary>
    /// Whether the recursion holds for one row. The walk goes forwards from it, and counts the steps taken.
    /// </summary>
    /// <param name="subject">The row's key.</param>
    /// <param name="passesBase">
    /// Writes whether the row of a goal with a key passes that goal's base. Null if none can.
    /// </param>
    public Expression FromRow(IReadOnlyList<Expression> subject, Func<int, List<Expression>, Expression?> passesBase)
    {
        var start = _recursion.Start;
        var sql = Opening("EXISTS (")
            .Add($"SELECT {Row(start, ColumnsOf(Seed, start), $"{_recursion.StepsTaken}")} FROM (SELECT ");
        sql.AddList(subject, index => $" AS c{index}").Add($") AS {Seed}");

        string Leaves(Edges step) => Equal(ColumnsOf(Edge, step.From), WalkKey(step.From));
        AddSteps(
            sql,
            step => Row(step.Call.Goal, TargetsOf(step), step.Call.Bound is null ? Steps : $"{Steps} + 1"),
            step => step.Call.Bound is { } bound ? $"{Leaves(step)} AND {Steps} < {bound}" : Leaves(step)
        );

        sql.Add($") SELECT 1 FROM {_walk} WHERE ");
        var separator = "";
        foreach (var goal in Enumerable.Range(0, query.Goals.Count))
        {
            var key = WalkKey(goal)
                .Zip(KeyOf(goal), (name, column) => new SqlTemplate(name).As(column.ClrType))
                .ToList();
            if (passesBase(goal, key) is { } test)
            {
                sql.Add(separator).Add(test);
                separator = " OR ";
            }
        }

        foreach (var step in PastBound())
        {
            sql.Add($"{separator}({Steps} >= {step.Call.Bound} AND EXISTS (SELECT 1 FROM ")
                .Add(step.Pairs(), $" AS {Edge} WHERE {Leaves(step)}))");
            separator = " OR ";
        }

        return sql.Add(")").As(typeof(bool));
    }

    /// <summary>The steps that make the recursion hold by being there when the bound is reached.</summary>
    public IEnumerable<Edges> PastBound() =>
        edges.Where(step => _recursion.HoldsPastBound && step.Call.Bound is not null);

    private static string Equal(List<string> left, List<string> right) =>
        string.Join(" AND ", left.Zip(right, (a, b) => $"{a} = {b}"));

    private IReadOnlyList<IProperty> KeyOf(int goal) => query.Goals[goal].Type.FindPrimaryKey()!.Properties;

    private List<string> ColumnsOf(string table, int goal, int first = 0) =>
        [.. KeyOf(goal).Select((_, part) => $"{table}.c{first + part}")];

    private List<string> TargetsOf(Edges step) => ColumnsOf(Edge, step.Call.Goal, first: KeyOf(step.From).Count);

    private List<string> KeyNames(int goal) => [.. KeyOf(goal).Select((_, part) => $"key{goal}_{part}")];

    private List<string> WalkKey(int goal) => KeyNames(goal).ConvertAll(name => $"{_walk}.{name}");

    private SqlTemplate Opening(string bracket)
    {
        var names = Enumerable.Range(0, query.Goals.Count).SelectMany(KeyNames).Concat(_isCounted ? ["steps"] : []);
        return new SqlTemplate($"{bracket}WITH RECURSIVE {_walk}({string.Join(", ", names)}) AS (");
    }

    /// <summary>
    /// The select list of one row of the walk. PostgreSQL wants each column of one type in all parts of the query.
    /// </summary>
    private string Row(int goal, List<string> key, string count)
    {
        string Typed(string value, IProperty column) =>
            _isPostgres ? $"CAST({value} AS {column.GetColumnType()})" : value;

        var columns = Enumerable
            .Range(0, query.Goals.Count)
            .SelectMany(other =>
                KeyOf(other).Select((column, part) => Typed(other == goal ? key[part] : "NULL", column))
            );
        return string.Join(", ", columns.Concat(_isCounted ? [count] : []));
    }

    /// <summary>
    /// Going backwards, the count of the row that a step leaves, from that of the row that it leads to.
    /// </summary>
    private string CountBefore(Edges step)
    {
        if (step.Call.Bound is not { } bound)
        {
            return Steps;
        }

        return _recursion.HoldsPastBound
            ? $"{(_isPostgres ? "GREATEST" : "max")}({Steps} - 1, 0)"
            : $"{(_isPostgres ? "LEAST" : "min")}({Steps}, {bound}) - 1";
    }

    // PostgreSQL lets the recursive part name its table once. SQLite has no LATERAL, and lets each part name it.
    private void AddSteps(SqlTemplate sql, Func<Edges, string> row, Func<Edges, string> where)
    {
        if (edges.Count == 0)
        {
            return;
        }

        foreach (var (index, step) in edges.Index())
        {
            var opening = (_isPostgres, index) switch
            {
                (true, 0) => $" UNION SELECT charter_next.* FROM {_walk}, LATERAL (SELECT {row(step)} FROM ",
                (true, _) => $" UNION ALL SELECT {row(step)} FROM ",
                _ => $" UNION SELECT {row(step)} FROM {_walk}, ",
            };
            sql.Add(opening).Add(step.Pairs(), $" AS {Edge} WHERE {where(step)}");
        }

        sql.Add(_isPostgres ? ") AS charter_next" : "");
    }
}
