using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Locks;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>One decision on all changes of a save, before any is written.</summary>
internal sealed class SaveCheck
{
    private const string WasPending =
        "the change was pending when Unchecked began, and db.ChangeTracker.Clear() drops it";

    private readonly ContextBinding _binding;
    private readonly Access _access;
    private readonly ChangeSet _changes;
    private readonly bool _async;
    private readonly CancellationToken _cancellation;
    private readonly FactStore _facts;
    private readonly RowInterpreter _interpreter;
    private readonly ChangeDecider _decider;
    private List<RefusedChange> _refused;

    private SaveCheck(
        ContextBinding binding,
        Access access,
        Access beforeSave,
        ChangeSet changes,
        bool async,
        CancellationToken cancellation
    )
    {
        _binding = binding;
        _access = access;
        _changes = changes;
        _async = async;
        _cancellation = cancellation;
        _facts = new FactStore(binding);
        _facts.Replaced.UnionWith(changes.Replaced);
        _interpreter = new RowInterpreter(beforeSave, binding, _facts, trustsTrackedRows: false);
        _decider = new ChangeDecider(_interpreter, changes, binding);
        FollowsCascades = CascadeCheck.IsNeeded(access, binding, changes.DeletedRows.Select(row => row.Type));

        // The first reading fetches nothing. It shows which stored rows the decision depends on.
        _refused = _decider.Refused();
        var requested = _facts.RequestedRows();
        Read = requested.Count == 0 ? [] : changes.Changes.FindAll(change => MayRead(change, requested));
    }

    /// <summary>The changes whose stored rows must stay as they are from the decision until the write.</summary>
    private List<RowChange> Read { get; }

    private bool FollowsCascades { get; }

    /// <summary>
    /// Once it is decided: the entities that need no privilege because they are to be left out of the save.
    /// </summary>
    public HashSet<object> Skipped { get; } = new(ReferenceEqualityComparer.Instance);

    /// <summary>Null when the policy has no say in these entries.</summary>
    public static async ValueTask<SaveCheck?> Start(
        ContextBinding binding,
        IList<IUpdateEntry> entries,
        bool async,
        CancellationToken cancellation
    )
    {
        if (!binding.Map.HasGuards)
        {
            return null;
        }

        var changes = new ChangeSet(binding, entries);
        if (ActorOf(changes, binding) is not { Roles.IsUnrestricted: false } access)
        {
            return null;
        }

        var beforeSave = await UserBeforeSave.Of(access, binding, entries, async, cancellation).ConfigureAwait(false);
        return new SaveCheck(binding, access, beforeSave, changes, async, cancellation);
    }

    /// <summary>Whether no row but this entry's own would need a lock.</summary>
    public bool DependsOnlyOn(IUpdateEntry entry) =>
        !FollowsCascades && Read.TrueForAll(change => change.Entry?.Entity == entry.ToEntityEntry().Entity);

    /// <summary>
    /// Whether the one row in <see cref="Read"/> was loaded, and the first facts that are asked for are its own.
    /// </summary>
    public bool MayPassAsLoaded() =>
        Read is [{ Entry: { } entry } change]
        && _binding.Tracked.IsLoaded(entry)
        && _facts.RequestedRows().All(row => row == _decider.RowOf(change));

    /// <summary>
    /// Decides without a query, as if that row were still as it was loaded. This check is spent afterwards.
    /// </summary>
    /// <returns>
    /// The columns that this relies on. Null when the save would be refused, or when it needs other facts.
    /// </returns>
    public List<IProperty>? PassesAsLoaded(IUpdateEntry entry)
    {
        var row = new AssumedRow(_decider.RowOf(Read[0])!, entry, _binding.Map);
        while (_facts.Requests > 0)
        {
            if (!row.TryAnswer(_facts))
            {
                return null;
            }

            _refused = _decider.Refused();
        }

        return _refused.Count == 0 ? row.Columns : null;
    }

    /// <summary>
    /// Has the version of the one row in <see cref="Read"/> fetched with its first facts. Null if there is no such row.
    /// </summary>
    public StoredRow? RequestVersion()
    {
        if (Read is not [var change])
        {
            return null;
        }

        var row = _decider.RowOf(change)!;
        _interpreter.Fetch(row, RowVersion.Stored);
        return row;
    }

    /// <summary>Locks the rows, and decides the changes and their cascades.</summary>
    /// <returns>False when locks were lost, and the save must be checked afresh.</returns>
    public async ValueTask<bool> DecideUnder(RowLocks locks, SaveLocks rows, IList<IUpdateEntry> entries)
    {
        if ((Read.Count > 0 || FollowsCascades) && !await rows.TryTake(Read, locks, _facts).ConfigureAwait(false))
        {
            return false;
        }

        await Decide(entries).ConfigureAwait(false);
        if (!FollowsCascades)
        {
            return true;
        }

        var cascades = new CascadeCheck(_interpreter.Acting, _binding);
        return await cascades
            .Demand([.. _changes.DeletedRows], entries, locks, _async, _cancellation)
            .ConfigureAwait(false);
    }

    /// <summary>Decides the changes themselves.</summary>
    /// <exception cref="AccessDeniedException">Some are refused.</exception>
    public async ValueTask Decide(IList<IUpdateEntry> entries)
    {
        if (_facts.Requests > 0)
        {
            await _facts.FetchRequested(_interpreter, _async, _cancellation).ConfigureAwait(false);
            _refused = await Resolve(_decider.Refused).ConfigureAwait(false);
        }

        if (_refused.Count == 0)
        {
            return;
        }

        // Update(graph) marks every row that it reaches. One that is as stored need not be written with the others.
        Skipped.UnionWith(_refused.Where(row => row.ChangesNothing).SelectMany(row => row.Change!.Entities));
        var hasOthers = entries.Any(entry => !Skipped.Contains(entry.ToEntityEntry().Entity));
        var denied = _refused.FindAll(row => !row.IsGone && !(row.ChangesNothing && hasOthers));
        if (denied.Count > 0)
        {
            var circumstance = _binding.IsUnchecked ? WasPending : null;
            var refusals = await Resolve(() => denied.ConvertAll(row => row.Explain(circumstance)))
                .ConfigureAwait(false);
            throw _access.Refuse(refusals);
        }

        var gone = _refused.Where(row => row.IsGone).Select(row => row.Change!).ToList();
        if (gone.Count > 0)
        {
            throw Conflict(gone, entries);
        }
    }

    private static DbUpdateConcurrencyException Conflict(List<RowChange> gone, IList<IUpdateEntry> entries)
    {
        // A row of which only links or new parts are saved has no entry of its own among them.
        var entities = gone.SelectMany(change => change.Entities).ToHashSet(ReferenceEqualityComparer.Instance);
        var own = entries.Where(entry => entities.Contains(entry.ToEntityEntry().Entity)).ToList();
        return new DbUpdateConcurrencyException(
            $"A row of {gone[0].Type.ShortName()}, or a part of it, has been deleted since this context loaded it.",
            own.Count > 0 ? own : [.. entries]
        );
    }

    private static Access? ActorOf(ChangeSet changes, ContextBinding binding)
    {
        if (changes.FirstGuarded is { } guarded)
        {
            return binding.Bound ?? throw binding.NobodyBound(guarded);
        }

        var deleted = changes.DeletedRows.Select(row => row.Type).Distinct();
        return deleted.Any(type => CascadeStep.ReachesGuardedType(type, binding.Map)) ? binding.BoundOrVisitor : null;
    }

    // A row of which only links change is read at once or never. Any other may yet be compared with its new values.
    private bool MayRead(RowChange change, HashSet<StoredRow> requested) =>
        _decider.RowOf(change) is { } row
        && (change.State != EntityState.Unchanged || change.Owned.Count > 0 || requested.Contains(row));

    private ValueTask<T> Resolve<T>(Func<T> read) => _facts.Resolve(_interpreter, read, null, _async, _cancellation);
}
