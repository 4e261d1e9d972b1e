using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Locks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Refuses a delete that would delete or change a guarded row for which a deny holds. It follows only the foreign keys
/// that lead to a type with such a rule, one level at a time, and locks each level before it looks at the next.
/// </summary>
internal sealed class CascadeCheck
{
    private readonly Access _access;
    private readonly ContextBinding _binding;
    private readonly FactStore _facts;
    private readonly RowInterpreter _interpreter;
    private readonly RowQuestions _questions;
    private readonly HashSet<(IEntityType Root, RowKey Key)> _deleted = [];
    private readonly HashSet<(CascadeStep Step, RowKey Key)> _reached = [];
    private readonly Dictionary<ISkipNavigation, List<LinkChange>> _lostLinks = [];
    private readonly Queue<(IEntityType Type, List<RowKey> Keys)> _levels = [];

    public CascadeCheck(Access access, ContextBinding binding)
    {
        _access = access;
        _binding = binding;
        _facts = new FactStore(binding);
        _interpreter = new RowInterpreter(access, binding, _facts, trustsTrackedRows: false);
        _questions = new RowQuestions(_interpreter);
    }

    /// <summary>Whether deleting rows of these types can reach a deny, in an edition that stops it.</summary>
    public static bool IsNeeded(Access access, ContextBinding binding, IEnumerable<IEntityType> deleted)
    {
        var risky = deleted
            .Distinct()
            .Where(type => CascadeStep.TowardsDenies(type, access.Roles, binding.Map).Length > 0);
        return risky.Any(type => access.Policy.Edition.Refuses(SaveHazards.CascadePastDeny(type), binding.Loggers));
    }

    /// <summary>Checks one delete. An instance serves once.</summary>
    /// <param name="deleted">The rows to be deleted, which the caller has locked.</param>
    /// <param name="entries">The other changes of the same save.</param>
    /// <param name="locks">Takes the locks.</param>
    /// <param name="async">Whether to wait asynchronously.</param>
    /// <param name="cancellation">Cancels the queries.</param>
    /// <returns>False when locks were lost, and all must be checked again.</returns>
    public async ValueTask<bool> Demand(
        List<(IEntityType Type, RowKey Key)> deleted,
        IList<IUpdateEntry> entries,
        RowLocks locks,
        bool async,
        CancellationToken cancellation
    )
    {
        foreach (var rows in deleted.GroupBy(row => row.Type.GetRootType(), row => row.Key))
        {
            AddLevel(rows.Key, rows);
        }

        var moved = new MovedRows(entries, _interpreter, _binding.Tracked);
        while (_levels.TryDequeue(out var level))
        {
            foreach (var step in CascadeStep.TowardsDenies(level.Type, _access.Roles, _binding.Map))
            {
                var keys = await DependentRows
                    .Of(_binding, step, level.Keys, async, cancellation)
                    .ConfigureAwait(false);
                var moves = await _facts
                    .Resolve(_interpreter, () => moved.Along(step, level.Keys), null, async, cancellation)
                    .ConfigureAwait(false);
                keys.ExceptWith(moves.Leaving);
                keys.UnionWith(moves.Arriving);
                if (!await TryReach(step, keys, locks).ConfigureAwait(false))
                {
                    return false;
                }
            }
        }

        var refusals = await _facts.Resolve(_interpreter, Refusals, null, async, cancellation).ConfigureAwait(false);
        return refusals.Count == 0 ? true : throw _access.Refuse(refusals);
    }

    private void AddLevel(IEntityType type, IEnumerable<RowKey> keys)
    {
        var unseen = keys.Where(key => _deleted.Add((type.GetRootType(), key))).ToList();
        if (unseen.Count > 0)
        {
            _levels.Enqueue((type, unseen));
        }
    }

    private ValueTask<bool> TryReach(CascadeStep step, HashSet<RowKey> keys, RowLocks locks)
    {
        _reached.UnionWith(keys.Select(key => (step, key)));
        if (step.Deletes)
        {
            AddLevel(step.Type, keys);
        }

        var purpose = step switch
        {
            { Deletes: true } => LockPurpose.Delete,
            { Link: null } => LockPurpose.Update,
            _ => LockPurpose.Check,
        };
        return locks.TryTake(keys.Select(key => new RowLock(step.Type, step.Type.FindPrimaryKey()!, key, purpose)));
    }

    private List<Refusal> Refusals()
    {
        List<Refusal> refusals = [];
        HashSet<StoredRow> refused = [];
        foreach (var (step, key) in _reached)
        {
            var row = _interpreter.RecordRow(step.Type, step.Type.FindPrimaryKey()!, key);
            foreach (var question in QuestionsFor(step, row))
            {
                // A row that is not found is one that the save adds, or that has just been deleted by somebody else.
                if (_questions.Holds(question) == false && _interpreter.Exists(row) == true && refused.Add(row))
                {
                    var cause = $"deleting {step.Key.PrincipalEntityType.ShortName()} would reach this row";
                    refusals.Add(_questions.Explain(question, key.Shown, cause));
                }
            }
        }

        return refusals;
    }

    private IEnumerable<RowQuestion> QuestionsFor(CascadeStep step, StoredRow row)
    {
        var goesAnyway = !step.Deletes && _deleted.Contains((step.Type.GetRootType(), row.Key));
        if (
            goesAnyway
            || new StoredValues(_interpreter).TypeOf(row, step.Type) is not IEntityType type
            || !_binding.Map.IsGuarded(type)
        )
        {
            return [];
        }

        var changed = step.Deletes
            ? null
            : new InMemoryRow(type, null, null, row) { Written = [.. step.Members], Links = LostLinks(step) };
        return step.Questions()
            .Select(asked => new RowQuestion(asked.Kind, asked.Privilege, type, row, changed, asked.Member));
    }

    private List<LinkChange>? LostLinks(CascadeStep step)
    {
        if (step.Link is not { } side || !step.Key.PrincipalKey.IsPrimaryKey())
        {
            return null;
        }

        if (!_lostLinks.TryGetValue(side, out var links))
        {
            var targets = _deleted.Where(row => row.Root == side.TargetEntityType.GetRootType());
            links = [.. targets.Select(row => new LinkChange(side, row.Key, IsAdded: false))];
            _lostLinks[side] = links;
        }

        return links;
    }
}
