using System.Linq.Expressions;
using Charter.Checks;
using Charter.Plans;

namespace Charter.Users;

/// <summary>
/// Answers a circuit's checks with database contexts that nothing else uses. The circuit's own would hold rows that are
/// hours old, and may be busy with another component's query.
/// </summary>
internal sealed class CircuitEvaluator(ActingScope circuit) : Evaluator, IDisposable
{
    private Helper? _idle;

    public override ValueTask<bool> Holds(
        Access access,
        Plan plan,
        object record,
        bool async,
        CancellationToken cancellation
    ) => Ask(inner => inner.Evaluator.Holds(access.With(inner.Evaluator), plan, record, async, cancellation));

    public override ValueTask<bool[]> HoldEach(
        Access access,
        Plan[] plans,
        object[] records,
        bool async,
        CancellationToken cancellation
    ) => Ask(inner => inner.Evaluator.HoldEach(access.With(inner.Evaluator), plans, records, async, cancellation));

    public override ValueTask<T> Run<T>(
        Access access,
        Func<Interpreter, T> read,
        bool async,
        CancellationToken cancellation
    ) => Ask(inner => inner.Evaluator.Run(access.With(inner.Evaluator), read, async, cancellation));

    // A filter is used after this call has returned, so it gets a context that stays.
    public override Expression<Func<T, bool>> Filter<T>(Access access, Plan plan) =>
        new StoreEvaluator(circuit).Filter<T>(access, plan);

    public override object? KeyOf(object record) =>
        Ask(inner => ValueTask.FromResult(inner.Evaluator.KeyOf(record))).Now();

    public override IEnumerable<string[]> MembersOf(Type type) =>
        Ask(inner => ValueTask.FromResult(inner.Evaluator.MembersOf(type).ToList())).Now();

    public void Dispose() => Interlocked.Exchange(ref _idle, null)?.Close();

    private async ValueTask<T> Ask<T>(Func<Access, ValueTask<T>> question)
    {
        ObjectDisposedException.ThrowIf(circuit.HasEnded, typeof(Access));
        var helper = Interlocked.Exchange(ref _idle, null);
        if (helper is null || helper.Scope.Plain != circuit.Plain)
        {
            helper?.Close();
            helper = new Helper(circuit);
        }

        try
        {
            return await question(helper.Scope.Access);
        }
        finally
        {
            Interlocked.Exchange(ref _idle, helper)?.Close();
            if (circuit.HasEnded)
            {
                Dispose();
            }
        }
    }

    /// <summary>A service scope that acts for the circuit's user as they were when it was made.</summary>
    private sealed class Helper
    {
        private readonly AsyncServiceScope _services;

        public Helper(ActingScope circuit)
        {
            _services = circuit.Services.CreateAsyncScope();
            Scope = _services.ServiceProvider.Scope();
            Scope.Inherit(circuit);
        }

        public ActingScope Scope { get; }

        // A synchronous check cannot wait for a context to close, and nothing depends on when it has.
        public void Close() => _ = _services.DisposeAsync().AsTask();
    }
}
