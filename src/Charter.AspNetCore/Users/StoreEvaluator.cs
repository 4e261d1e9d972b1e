using System.Linq.Expressions;
using Charter.Checks;
using Charter.Hosting;
using Charter.Plans;

namespace Charter.Users;

/// <summary>
/// Hands each question to the database that holds the record's type. No database is opened before a question needs it.
/// </summary>
internal sealed class StoreEvaluator(ActingScope scope) : Evaluator
{
    private (IRecordStore Store, Access Access)? _last;

    public override ValueTask<bool> Holds(
        Access access,
        Plan plan,
        object record,
        bool async,
        CancellationToken cancellation
    )
    {
        var inner = For(record.GetType());
        return inner.Evaluator.Holds(inner.WithInputsOf(access), plan, record, async, cancellation);
    }

    public override async ValueTask<bool[]> HoldEach(
        Access access,
        Plan[] plans,
        object[] records,
        bool async,
        CancellationToken cancellation
    )
    {
        var answers = new bool[records.Length];
        var byStore = Enumerable
            .Range(0, records.Length)
            .GroupBy(i => scope.Host.Records.StoreOf(records[i].GetType()));
        foreach (var group in byStore)
        {
            var inner = For(records[group.First()].GetType());
            var some = await inner.Evaluator.HoldEach(
                inner.WithInputsOf(access),
                [.. group.Select(i => plans[i])],
                [.. group.Select(i => records[i])],
                async,
                cancellation
            );
            foreach (var (i, answer) in group.Zip(some))
            {
                answers[i] = answer;
            }
        }

        return answers;
    }

    public override ValueTask<T> Run<T>(
        Access access,
        Func<Interpreter, T> read,
        bool async,
        CancellationToken cancellation
    )
    {
        var inner = For(null);
        return inner.Evaluator.Run(inner.WithInputsOf(access), read, async, cancellation);
    }

    public override Expression<Func<T, bool>> Filter<T>(Access access, Plan plan)
    {
        var inner = For(typeof(T));
        return inner.Evaluator.Filter<T>(inner.WithInputsOf(access), plan);
    }

    public override object? KeyOf(object record) => For(record.GetType()).Evaluator.KeyOf(record);

    public override IEnumerable<string[]> MembersOf(Type type) => For(type).Evaluator.MembersOf(type);

    // A question without a stored record can still need the user's relations. An explanation follows the check that it
    // explains.
    private Access For(Type? type)
    {
        ObjectDisposedException.ThrowIf(scope.HasEnded, typeof(Access));
        var records = scope.Host.Records;
        var store = records.Stores is [var only]
            ? only
            : records.StoreOf(type)
                ?? records.StoreOf(scope.Plain.User?.GetType())
                ?? _last?.Store
                ?? records.Stores[0];
        if (_last is { } last && last.Store == store)
        {
            return last.Access;
        }

        var access = store.AccessIn(scope);
        _last = (store, access);
        return access;
    }
}
