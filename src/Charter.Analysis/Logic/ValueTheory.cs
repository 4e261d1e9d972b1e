using System.Numerics;
using Charter.Analysis.Normalization;

namespace Charter.Analysis.Logic;

/// <summary>
/// Tells whether comparisons can hold together. Each is an edge "head is at most tail plus weight", and they can unless
/// the edges form a cycle of negative weight or force two values together that must differ.
/// </summary>
internal sealed class ValueTheory
{
    private readonly Dictionary<Term, List<Edge>> _edges = [];
    private readonly Dictionary<Term, BigInteger> _values = [];
    private readonly List<(int Literal, Difference Atom)> _unequal = [];
    private readonly Budget _budget;

    private ValueTheory(Budget budget) => _budget = budget;

    /// <summary>Some of the literals that cannot hold together, or null when all can.</summary>
    /// <param name="literals">The comparisons, each with its sign.</param>
    /// <param name="isUsual">
    /// Also refuses what only some types permit: a value between two whole numbers, or an order among enum members.
    /// </param>
    /// <param name="budget">Limits the work.</param>
    public static List<int>? Conflict(
        IReadOnlyList<(int Literal, Difference Atom)> literals,
        bool isUsual,
        Budget budget
    )
    {
        var theory = new ValueTheory(budget);
        var justBelow =
            isUsual && literals.All(entry => (entry.Atom.Offset % Literals.Unit).IsZero)
                ? Literals.Unit
                : BigInteger.One;
        foreach (var (literal, atom) in literals)
        {
            theory.Add(literal, atom, justBelow);
        }

        return theory.NegativeCycle() ?? theory.ForcedEqual() ?? theory.ConfusedSymbols(isUsual);
    }

    private void Add(int literal, Difference atom, BigInteger justBelow)
    {
        var holds = !Formulas.IsNegated(literal);
        if (holds)
        {
            Add(new Edge(atom.Right, atom.Left, atom.Offset, literal));
        }

        if (holds == atom.IsExact)
        {
            Add(new Edge(atom.Left, atom.Right, holds ? -atom.Offset : -atom.Offset - justBelow, literal));
        }
        else if (!holds)
        {
            _unequal.Add((literal, atom));
        }
    }

    private void Add(Edge edge)
    {
        foreach (var term in new[] { edge.Tail, edge.Head }.Where(term => !_edges.ContainsKey(term)))
        {
            _edges[term] = [];
            _values[term] = 0;
        }

        _edges[edge.Tail].Add(edge);
    }

    // Bellman-Ford, which leaves values that satisfy every edge when there is no such cycle.
    private List<int>? NegativeCycle()
    {
        var through = new Dictionary<Term, Edge>();
        var edges = _edges.Values.SelectMany(list => list).ToList();
        Term? lowered = null;
        for (var round = 0; round <= _edges.Count; round++)
        {
            _budget.Spend(edges.Count);
            lowered = null;
            foreach (var edge in edges.Where(edge => _values[edge.Tail] + edge.Weight < _values[edge.Head]))
            {
                _values[edge.Head] = _values[edge.Tail] + edge.Weight;
                through[edge.Head] = edge;
                lowered = edge.Head;
            }

            if (lowered is null)
            {
                return null;
            }
        }

        var visited = new HashSet<Term>();
        while (visited.Add(lowered!))
        {
            lowered = through[lowered!].Tail;
        }

        return [through[lowered!].Literal, .. Path(through, lowered!, through[lowered!].Tail)];
    }

    private List<int>? ForcedEqual()
    {
        foreach (var (literal, atom) in _unequal)
        {
            if (
                _values.TryGetValue(atom.Left, out var left)
                && _values.TryGetValue(atom.Right, out var right)
                && left - right == atom.Offset
                && Tied(atom.Left, atom.Right) is { } reasons
            )
            {
                return [literal, .. reasons];
            }
        }

        return null;
    }

    private List<int>? ConfusedSymbols(bool isUsual)
    {
        foreach (var term in _edges.Keys.Where(term => term.Key is Symbol))
        {
            var symbol = (Symbol)term.Key;
            var reached = Reach(term, onlyTight: !isUsual);
            bool Differs(Term other) =>
                other.Key is Symbol found && found.Family == symbol.Family && !found.Meaning.Equals(symbol.Meaning);

            foreach (var other in reached.Keys.Where(Differs))
            {
                if (isUsual)
                {
                    return Path(reached, term, other);
                }

                if (_values[term] == _values[other] && Tied(term, other) is { } reasons)
                {
                    return reasons;
                }
            }
        }

        return null;
    }

    /// <summary>The literals that fix the distance between two terms, if any do.</summary>
    private List<int>? Tied(Term a, Term b)
    {
        var there = Reach(a, onlyTight: true);
        if (!there.ContainsKey(b))
        {
            return null;
        }

        var back = Reach(b, onlyTight: true);
        return back.ContainsKey(a) ? [.. Path(there, a, b), .. Path(back, b, a)] : null;
    }

    private Dictionary<Term, Edge> Reach(Term start, bool onlyTight)
    {
        var through = new Dictionary<Term, Edge>();
        var pending = new Queue<Term>([start]);
        while (pending.Count > 0)
        {
            var edges = _edges[pending.Dequeue()];
            _budget.Spend(edges.Count);
            foreach (var edge in edges.Where(edge => !through.ContainsKey(edge.Head) && (!onlyTight || IsTight(edge))))
            {
                through[edge.Head] = edge;
                pending.Enqueue(edge.Head);
            }
        }

        return through;
    }

    private bool IsTight(Edge edge) => _values[edge.Tail] + edge.Weight == _values[edge.Head];

    private static List<int> Path(Dictionary<Term, Edge> through, Term start, Term end)
    {
        var literals = new List<int>();
        for (; end != start; end = through[end].Tail)
        {
            literals.Add(through[end].Literal);
        }

        return literals;
    }

    private sealed record Edge(Term Tail, Term Head, BigInteger Weight, int Literal);
}
