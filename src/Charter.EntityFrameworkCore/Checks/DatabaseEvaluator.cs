using System.Runtime.CompilerServices;
using Charter.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>Decides in memory when what is loaded proves the answer, and otherwise asks a context's database.</summary>
internal sealed class DatabaseEvaluator(ContextBinding binding) : Evaluator
{
    private const int MostUnbatchedChecks = 20;

    /// <summary>
    /// The facts that were fetched for tracked records, until the next save. They live no longer than the records do.
    /// </summary>
    private ConditionalWeakTable<object, Batch>? _batches;

    /// <summary>The transaction in which facts were last fetched or rows written.</summary>
    private object? _transaction;
    private bool _expired;

    private readonly LoadedCopies _copies = new(binding);

    // A page asks the same of each of its rows, and finding these again would cost more than the check.
    private CompiledCheck? _lastCheck;
    private Policy? _policy;
    private ModelSchema? _schema;

    /// <summary>The checks of untracked records that have each run queries of their own.</summary>
    private int _unbatchedChecks;

    private object? CurrentTransaction =>
        (object?)binding.Context.Database.CurrentTransaction ?? System.Transactions.Transaction.Current;

    public void ClearCachedFacts()
    {
        EnsureCurrent();
        _batches = null;
        _transaction = CurrentTransaction;
    }

    public void Expire()
    {
        _expired = true;
        _batches = null;
    }

    public override ValueTask<bool> Holds(
        Access access,
        Plan plan,
        object record,
        bool async,
        CancellationToken cancellation
    )
    {
        EnsureCurrent();
        var check = _lastCheck?.Plan == plan ? _lastCheck : CheckOf(plan, access);
        return check.CanDecide(record, _copies)
            ? new(check.Decide(record, access))
            : HoldsWithFacts(access, plan, record, async, cancellation);
    }

    private CompiledCheck CheckOf(Plan plan, Access access)
    {
        if (_policy != access.Policy)
        {
            _schema = MappedPolicy.Of(access.Policy, binding).WithStoredUser;
            _policy = access.Policy;
        }

        _lastCheck = plan.Derived(_schema!, static (plan, schema) => new CompiledCheck(plan, schema));
        return _lastCheck;
    }

    private ValueTask<bool> HoldsWithFacts(
        Access access,
        Plan plan,
        object record,
        bool async,
        CancellationToken cancellation
    )
    {
        var batch = CurrentBatchOf(record, access);
        var facts = batch?.Facts ?? new FactStore(binding);
        var snapshot = batch?.User ?? new UserSnapshot();
        var interpreter = new RowInterpreter(access, binding, facts, trustsTrackedRows: true) { Snapshot = snapshot };
        var hasQueried = false;
        return facts.Resolve(interpreter, () => Answer(interpreter, plan, record), PrefetchBatch, async, cancellation);

        // A page asks the same of each of its rows, so the first query answers for them all.
        void PrefetchBatch()
        {
            batch ??= NewBatch(record, facts, snapshot, interpreter);
            if (batch is null && !hasQueried && ++_unbatchedChecks >= MostUnbatchedChecks)
            {
                interpreter.Schema.Policy.Warn(MappingHazards.QueryForEachRow(record.GetType().Unproxied()));
            }

            hasQueried = true;
            var lowered = plan.Lowered(interpreter.Schema);
            foreach (var other in batch?.Records ?? [])
            {
                try
                {
                    interpreter.Holds(lowered, interpreter.Subject(other));
                }
                catch (RuleEvaluationException)
                {
                    // It surfaces if that record is checked itself.
                }
            }
        }
    }

    public override ValueTask<bool[]> HoldEach(
        Access access,
        Plan[] plans,
        object[] records,
        bool async,
        CancellationToken cancellation
    )
    {
        EnsureCurrent();
        var facts = new FactStore(binding);
        var interpreter = new RowInterpreter(access, binding, facts, trustsTrackedRows: true);
        return facts.Resolve(
            interpreter,
            () => plans.Select((plan, i) => Answer(interpreter, plan, records[i])).ToArray(),
            null,
            async,
            cancellation
        );
    }

    public override ValueTask<T> Run<T>(
        Access access,
        Func<Interpreter, T> read,
        bool async,
        CancellationToken cancellation
    )
    {
        EnsureCurrent();
        var facts = new FactStore(binding);
        var interpreter = new RowInterpreter(access, binding, facts, trustsTrackedRows: true);
        return facts.Resolve(interpreter, () => read(interpreter), null, async, cancellation);
    }

    public override Expression<Func<T, bool>> Filter<T>(Access access, Plan plan)
    {
        if (plan.Condition is Truth)
        {
            return InMemory.Filter<T>(access, plan);
        }

        var handle = new FilterHandle(access, plan, record => Holds(access, plan, record, async: false, default).Now());
        var filter = PortableFilter.Deferred<T>(handle);
        return Linq2DbFilter.IsDeployed ? Linq2DbFilter.Around(filter, handle, binding) : filter;
    }

    public override object? KeyOf(object record)
    {
        EnsureCurrent();
        return binding.Map.EntityOf(record.GetType()) is { } type
            ? binding.Tracked.KeyOf(record, type)?.Shown
            : InMemory.KeyOf(record);
    }

    public override IEnumerable<string[]> MembersOf(Type type)
    {
        EnsureCurrent();
        return binding.Map.EntityOf(type) is { } entity ? MemberNames.Changeable(entity) : InMemory.MembersOf(type);
    }

    /// <summary>
    /// Throws after the context's lease has ended, and drops what was learnt in an earlier transaction.
    /// </summary>
    private void EnsureCurrent()
    {
        if (_expired)
        {
            throw new InvalidOperationException(
                "This Access belongs to a context that has gone back to its pool. "
                    + "Call ActAs on the context that is in use now."
            );
        }

        // It may have ended in a rollback, which undoes what was read and written in it.
        if (_transaction is not null && _transaction != CurrentTransaction)
        {
            _transaction = null;
            _batches = null;
            binding.Tracked.MarkAllUnverified();
        }
    }

    private static bool Answer(RowInterpreter interpreter, Plan plan, object record) =>
        interpreter.Decide(plan.Lowered(interpreter.Schema), interpreter.Subject(record)) == true;

    /// <summary>The record's batch, unless its facts were fetched with other values of the user.</summary>
    private Batch? CurrentBatchOf(object record, Access access)
    {
        if (_batches is null || !_batches.TryGetValue(record, out var batch))
        {
            return null;
        }

        if (batch.User.IsCurrent(new ContextInterpreter(access, binding, trustsUser: false)))
        {
            return batch;
        }

        batch.Records.ForEach(other => _batches.Remove(other));
        return null;
    }

    private Batch? NewBatch(object record, FactStore facts, UserSnapshot snapshot, ContextInterpreter user)
    {
        if (binding.Map.EntityOf(record.GetType()) is null || binding.Tracked.EntryOf(record) is null)
        {
            return null;
        }

        _batches ??= [];
        _transaction = CurrentTransaction;
        var tracked = binding.Tracked.Entries().Select(entry => entry.Entity);
        var alike = tracked.Where(other => other.GetType() == record.GetType() && !_batches.TryGetValue(other, out _));
        var batch = new Batch(facts, snapshot, [.. alike]);
        snapshot.AddQueryFilters(user);
        batch.Records.ForEach(other => _batches.Add(other, batch));
        return batch;
    }

    private sealed record Batch(FactStore Facts, UserSnapshot User, List<object> Records);
}
