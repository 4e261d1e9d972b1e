using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Language.Expansion;

/// <summary>
/// Finds the cycles among privileges and relations, as strongly connected components by Tarjan's method. It looks only
/// at the goals that it is asked about, and at those that they lead to.
/// </summary>
/// <param name="outline">
/// Gives the body of a goal, with <see cref="CallTo"/> in place of each goal that it uses.
/// </param>
internal sealed class CycleFinder(Func<Delegation, Condition> outline)
{
    private static readonly Value AnyRecord = new Constant("", BuiltInTypes.Unknown);

    private readonly Dictionary<Delegation, Vertex> _byGoal = [];
    private readonly List<Vertex> _vertices = [];
    private readonly Stack<Vertex> _open = [];
    private int _visits;

    /// <summary>What a test asks, whichever record it is asked of and however it is bounded.</summary>
    public static Delegation GoalOf(Delegation use)
    {
        // Without types, a constant among the arguments looks like a path of the record.
        var closed = (Delegation)
            use.Map(operand => operand, value => value.Replace(part => part is Variable ? AnyRecord : null));
        return closed.With(use.Name, new Variable(0, use.Subject.Type), bound: null);
    }

    public RecursiveCall CallTo(Delegation use) => new(VertexOf(GoalOf(use)).Number, use.Subject, use.Bound);

    /// <summary>The cycle that a goal lies on, or null.</summary>
    public Cycle? Through(Delegation goal)
    {
        var vertex = VertexOf(goal);
        try
        {
            if (!vertex.IsDone)
            {
                Visit(vertex, depth: 0);
            }

            return vertex.Cycle;
        }
        finally
        {
            // Some are left only when a limit has ended the search.
            while (_open.Count > 0)
            {
                _open.Pop().Order = null;
            }
        }
    }

    private Vertex VertexOf(Delegation goal) => _byGoal.GetOrAdd(goal, () =>
        {
            var vertex = new Vertex(goal, _vertices.Count);
            _vertices.Add(vertex);
            return vertex;
        });

    private IEnumerable<RecursiveCall> CallsOf(Vertex vertex) =>
        Recursion.CallsIn(vertex.Body ??= outline(vertex.Goal));

    private IEnumerable<Vertex> Next(Vertex vertex) => CallsOf(vertex).Select(call => _vertices[call.Goal]);

    /// <summary>The earliest open vertex that this one leads to, by its place in the order of visits.</summary>
    private int Visit(Vertex vertex, int depth)
    {
        if (depth > Limits.ExpandedDepth)
        {
            throw ExpansionException.TooDeep();
        }

        var earliest = _visits++;
        vertex.Order = earliest;
        _open.Push(vertex);
        foreach (var next in Next(vertex).ToList())
        {
            if (!next.IsDone)
            {
                earliest = Math.Min(earliest, next.Order ?? Visit(next, depth + 1));
            }
        }

        if (earliest == vertex.Order)
        {
            Close(vertex);
        }

        return earliest;
    }

    private void Close(Vertex first)
    {
        List<Vertex> members = [];
        while (!first.IsDone)
        {
            var member = _open.Pop();
            member.IsDone = true;
            members.Add(member);
        }

        if (members.Count > 1 || Next(first).Contains(first))
        {
            members.Reverse();
            var cycle = Describe(members);
            members.ForEach(member => member.Cycle = cycle);
        }
    }

    private Cycle Describe(List<Vertex> members)
    {
        var inside = new HashSet<int>(members.Select(member => member.Number));
        IEnumerable<RecursiveCall> Steps(Vertex member) => CallsOf(member).Where(call => inside.Contains(call.Goal));
        IEnumerable<Vertex> InPlace(Vertex member) =>
            Steps(member)
                .Where(call => call.Bound is null && Recursions.RowOf(call.Subject) is { Index: 0 })
                .Select(call => _vertices[call.Goal]);

        var counted = members
            .SelectMany(Steps)
            .Where(call => call.Bound is not null)
            .Select(call => _vertices[call.Goal])
            .Distinct()
            .ToList();
        var fault = members.Select(member => FaultIn(member.Body!, inside)).FirstOrDefault(found => found is not null);
        if (Graph.Cycles(members, InPlace).Any())
        {
            fault = CycleFault.StaysOnRecord;
        }
        else if (counted.Count > 1 || counted.Exists(SharesItsCount))
        {
            fault ??= CycleFault.SeveralCounts;
        }

        return new Cycle(
            members.ConvertAll(member => member.Goal),
            counted is [var only] ? Goal.Of(only.Goal) : null,
            fault
        );
    }

    /// <summary>
    /// Steps are counted for a relation whatever its arguments, so a count could run on outside the cycle.
    /// </summary>
    private bool SharesItsCount(Vertex vertex) =>
        vertex.Goal.Arguments.Count > 0
        && Graph.Reach([vertex], Next).Any(other => other != vertex && Goal.Of(other.Goal) == Goal.Of(vertex.Goal));

    private static CycleFault? FaultIn(Condition condition, HashSet<int> inside)
    {
        var recursive = condition
            .Children.OfType<Condition>()
            .Where(operand => Recursion.CallsIn(operand).Any(call => inside.Contains(call.Goal)))
            .ToList();
        if (condition is Negation && recursive.Count > 0)
        {
            return CycleFault.Negated;
        }

        var below = recursive.Select(operand => FaultIn(operand, inside)).FirstOrDefault(found => found is not null);
        return below ?? (condition is Junction { IsAnd: true } && recursive.Count > 1 ? CycleFault.Branches : null);
    }

    private sealed class Vertex(Delegation goal, int number)
    {
        public Delegation Goal { get; } = goal;

        public int Number { get; } = number;

        public Condition? Body { get; set; }

        public int? Order { get; set; }

        public bool IsDone { get; set; }

        public Cycle? Cycle { get; set; }
    }
}
