using Charter.Language;

namespace Charter.Analysis.Logic;

/// <summary>
/// One search for a situation in which a formula holds. The solver proposes truth values; where these contradict what
/// is known of values, roles or collections, it is told so and tries again.
/// </summary>
internal sealed class Search(Formulas formulas, Encoder encoder, bool isUsual, Budget budget)
{
    private readonly SatSolver _solver = new(budget);
    private readonly Dictionary<int, int> _variables = [];
    private readonly Dictionary<(int Holding, int Other), int> _bodies = [];
    private readonly HashSet<int> _needed = [];
    private readonly List<int> _atoms = [];

    /// <summary>The roles that the situation gives the user, once one is found.</summary>
    public IReadOnlyList<string> Roles =>
        [
            .. Needed<OwnRole>()
                .Where(role => !Formulas.IsNegated(role.Literal))
                .Select(role => role.Atom.Name)
                .OfType<string>(),
        ];

    public bool Finds(int formula)
    {
        Require(formula);
        var roleless = formulas.Atom(new OwnRole(null));
        Require(roleless, encoder.SignedIn);
        while (_solver.Solve())
        {
            _needed.Clear();
            _atoms.Clear();
            Justify(formula);
            var missing = MissingBodies();
            var conflict = ValueTheory.Conflict(Needed<Difference>(), isUsual, budget);
            if (missing.Count == 0 && conflict is null)
            {
                return true;
            }

            if (conflict is not null)
            {
                Require([.. conflict.Select(Formulas.Not)]);
            }

            foreach (var (holding, other) in missing)
            {
                // The element that makes one test hold satisfies its body, and the body of no test that fails on the
                // same collection.
                var body = encoder.BodyAt(other & ~1, holding, budget) ^ (other & 1);
                _bodies[(holding, other)] = body;
                Require(Formulas.Not(holding), Formulas.Not(other), body);
            }
        }

        return false;
    }

    private List<(int Literal, T Atom)> Needed<T>() =>
        [.. _atoms.Where(atom => formulas.KeyOf(atom) is T).Select(atom => (atom, (T)formulas.KeyOf(atom)!))];

    private List<(int, int)> MissingBodies()
    {
        var missing = new List<(int, int)>();
        var bySource = new Dictionary<Term, List<int>>();
        for (var i = 0; i < _atoms.Count; i++)
        {
            var atom = _atoms[i];
            if (formulas.KeyOf(atom) is not Some some)
            {
                continue;
            }

            var siblings = bySource.GetOrAdd(some.Source, () => []);
            siblings.Add(atom);
            budget.Spend(siblings.Count);
            var pairs = Formulas.IsNegated(atom)
                ? siblings.Where(other => !Formulas.IsNegated(other)).Select(holding => (holding, atom))
                : siblings.Where(other => other == atom || Formulas.IsNegated(other)).Select(other => (atom, other));
            foreach (var pair in pairs)
            {
                if (_bodies.TryGetValue(pair, out var body))
                {
                    Justify(body);
                }
                else
                {
                    missing.Add(pair);
                }
            }
        }

        return missing;
    }

    /// <summary>Collects the atoms that make a true formula true. The values of all others do not matter.</summary>
    private void Justify(int formula)
    {
        if (!_needed.Add(formula))
        {
            return;
        }

        var operands = formulas.OperandsOf(formula);
        budget.Spend(1 + (operands?.Length ?? 0));
        if (operands is null)
        {
            _atoms.Add(formula);
        }
        else if (Formulas.IsNegated(formula))
        {
            Justify(
                operands
                    .Select(Formulas.Not)
                    .Where(operand => _solver.IsTrue(Literal(operand)))
                    .OrderByDescending(_needed.Contains)
                    .First()
            );
        }
        else
        {
            Array.ForEach(operands, Justify);
        }
    }

    private void Require(params int[] anyOf) => _solver.Add(Array.ConvertAll(anyOf, Literal));

    private int Literal(int formula)
    {
        if (!_variables.TryGetValue(formula >> 1, out var variable))
        {
            variable = _solver.NewVariable();
            _variables[formula >> 1] = variable;
            if (formulas.OperandsOf(formula) is { } operands)
            {
                var literals = Array.ConvertAll(operands, Literal);
                Array.ForEach(literals, literal => _solver.Add(variable ^ 1, literal));
                _solver.Add([variable, .. literals.Select(literal => literal ^ 1)]);
            }
            else if (formulas.KeyOf(formula) is OwnRole { Name: not null })
            {
                Require(formula | 1, Formulas.Not(formulas.Atom(new OwnRole(null))));
            }
        }

        return variable ^ (formula & 1);
    }
}
