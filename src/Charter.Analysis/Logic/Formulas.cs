namespace Charter.Analysis.Logic;

/// <summary>
/// Formulas of atoms, <c>and</c> and <c>not</c>. A formula is a number: twice its node's index, plus one when it is
/// negated. Formulas that differ only in order or repetition get one number.
/// </summary>
internal sealed class Formulas
{
    public const int True = 0;
    public const int False = 1;

    private const int WidestFlattened = 16;

    private readonly List<object> _nodes = [Array.Empty<int>()];
    private readonly Dictionary<object, int> _known = [];

    public static int Not(int formula) => formula ^ 1;

    public static bool IsNegated(int formula) => (formula & 1) == 1;

    /// <summary>The atom for a key. Equal keys give the same atom.</summary>
    public int Atom(object key) => Intern(key, key);

    /// <summary>The atom's key, or null for an <c>and</c>. The sign is ignored.</summary>
    public object? KeyOf(int formula) => _nodes[formula >> 1] is int[] ? null : _nodes[formula >> 1];

    /// <summary>The operands of an <c>and</c>, or null for an atom. The sign is ignored.</summary>
    public int[]? OperandsOf(int formula) => _nodes[formula >> 1] as int[];

    public int Or(params IEnumerable<int> operands) => Not(And(operands.Select(Not)));

    public int And(params IEnumerable<int> operands)
    {
        var kept = new HashSet<int>();
        foreach (var operand in operands)
        {
            if (!IsNegated(operand) && OperandsOf(operand) is { Length: <= WidestFlattened } inner)
            {
                kept.UnionWith(inner);
            }
            else
            {
                kept.Add(operand);
            }
        }

        if (kept.Contains(False) || kept.Any(operand => kept.Contains(Not(operand))))
        {
            return False;
        }

        int[] sorted = [.. kept];
        Array.Sort(sorted);
        return sorted switch
        {
            [] => True,
            [var only] => only,
            _ => Intern(new Gate(sorted), sorted),
        };
    }

    private int Intern(object key, object node)
    {
        if (!_known.TryGetValue(key, out var formula))
        {
            formula = _nodes.Count * 2;
            _known[key] = formula;
            _nodes.Add(node);
        }

        return formula;
    }

    private sealed record Gate(int[] Operands)
    {
        public bool Equals(Gate? other) => other is not null && Operands.SequenceEqual(other.Operands);

        public override int GetHashCode() =>
            Operands.Aggregate(0, (hash, operand) => unchecked((hash * 486187739) + operand));
    }
}
