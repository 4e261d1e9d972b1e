namespace Charter.Analysis.Logic;

/// <summary>
/// Finds values that satisfy a set of clauses, learning a clause from each conflict. A literal is twice its variable,
/// plus one when it is negated. Clauses may be added between runs.
/// </summary>
internal sealed class SatSolver(Budget budget)
{
    private readonly List<Slot> _slots = [];
    private readonly List<List<int[]>> _watchers = [];
    private readonly List<int> _trail = [];
    private readonly Stack<int> _recent = [];
    private int _propagated;
    private int _level;
    private int _cursor;
    private bool _refuted;

    /// <summary>Adds a variable and returns its positive literal.</summary>
    public int NewVariable()
    {
        _slots.Add(new Slot());
        _watchers.Add([]);
        _watchers.Add([]);
        return (_slots.Count - 1) * 2;
    }

    public bool IsTrue(int literal) => _slots[literal >> 1].Literal == literal;

    /// <summary>Adds a clause, and keeps the array for its own use.</summary>
    public void Add(params int[] literals)
    {
        UndoAbove(0);
        budget.Spend(literals.Length);
        Array.Sort(literals);
        var count = 0;
        foreach (var literal in literals)
        {
            if (!IsTrue(literal ^ 1) && (count == 0 || literals[count - 1] != literal))
            {
                literals[count++] = literal;
            }
        }

        var open = literals;
        Array.Resize(ref open, count);
        _refuted |= open.Length == 0;
        if (open.Length > 1)
        {
            Watch(open);
        }
        else if (open.Length == 1 && !IsTrue(open[0]))
        {
            Assign(open[0], null);
        }
    }

    public bool Solve()
    {
        while (!_refuted)
        {
            if (Propagate() is { } conflict)
            {
                Learn(conflict);
            }
            else if (NextOpen() is { } variable)
            {
                _level++;
                Assign((variable * 2) + (_slots[variable].WasTrue ? 0 : 1), null);
            }
            else
            {
                return true;
            }
        }

        return false;
    }

    private int? NextOpen()
    {
        while (_recent.Count > 0 || _cursor < _slots.Count)
        {
            budget.Spend();
            var variable = _recent.Count > 0 ? _recent.Pop() : _cursor++;
            if (_slots[variable].Literal < 0)
            {
                return variable;
            }
        }

        return null;
    }

    private int[]? Propagate()
    {
        while (_propagated < _trail.Count)
        {
            var failed = _trail[_propagated++] ^ 1;
            var watchers = _watchers[failed];
            for (var i = watchers.Count - 1; i >= 0; i--)
            {
                var clause = watchers[i];
                (clause[0], clause[1]) = (clause[0] == failed ? clause[1] : clause[0], failed);
                if (IsTrue(clause[0]))
                {
                    budget.Spend();
                    continue;
                }

                var other = 2;
                while (other < clause.Length && IsTrue(clause[other] ^ 1))
                {
                    other++;
                }

                budget.Spend(1 + (other / 16));
                if (other < clause.Length)
                {
                    (clause[1], clause[other]) = (clause[other], failed);
                    _watchers[clause[1]].Add(clause);
                    watchers[i] = watchers[watchers.Count - 1];
                    watchers.RemoveAt(watchers.Count - 1);
                }
                else if (IsTrue(clause[0] ^ 1))
                {
                    return clause;
                }
                else
                {
                    Assign(clause[0], clause);
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Resolves the conflict back to one literal of the current level, and jumps to where that literal is forced.
    /// </summary>
    private void Learn(int[] conflict)
    {
        if (_level == 0)
        {
            _refuted = true;
            return;
        }

        var seen = new HashSet<int>();
        var earlier = new List<int>();
        var pending = 0;
        var at = _trail.Count;
        for (var clause = conflict; ; clause = _slots[_trail[at] >> 1].Reason!)
        {
            budget.Spend(clause.Length);
            foreach (var literal in clause.Where(literal => _slots[literal >> 1].Level > 0 && seen.Add(literal >> 1)))
            {
                _recent.Push(literal >> 1);
                if (_slots[literal >> 1].Level == _level)
                {
                    pending++;
                }
                else
                {
                    earlier.Add(literal);
                }
            }

            do
            {
                at--;
            } while (!seen.Contains(_trail[at] >> 1));

            if (--pending == 0)
            {
                break;
            }
        }

        int[] learnt = [_trail[at] ^ 1, .. earlier.OrderByDescending(literal => _slots[literal >> 1].Level)];
        UndoAbove(learnt.Length == 1 ? 0 : _slots[learnt[1] >> 1].Level);
        if (learnt.Length > 1)
        {
            Watch(learnt);
        }

        Assign(learnt[0], learnt);
    }

    private void Watch(int[] clause)
    {
        _watchers[clause[0]].Add(clause);
        _watchers[clause[1]].Add(clause);
    }

    private void Assign(int literal, int[]? reason)
    {
        var slot = _slots[literal >> 1];
        slot.Literal = literal;
        slot.Level = _level;
        slot.Reason = reason;
        slot.WasTrue = (literal & 1) == 0;
        _trail.Add(literal);
    }

    private void UndoAbove(int level)
    {
        while (_trail.Count > 0 && _slots[_trail[^1] >> 1].Level > level)
        {
            var variable = _trail[^1] >> 1;
            _slots[variable].Literal = -1;
            _cursor = Math.Min(_cursor, variable);
            _trail.RemoveAt(_trail.Count - 1);
        }

        _level = level;
        _propagated = Math.Min(_propagated, _trail.Count);
    }

    private sealed class Slot
    {
        public int Literal { get; set; } = -1;

        public int Level { get; set; }

        public int[]? Reason { get; set; }

        public bool WasTrue { get; set; }
    }
}
