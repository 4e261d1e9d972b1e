using Charter.Guards;
using Charter.Hosting;

namespace Charter;

/// <summary>Rules that last for a block of code.</summary>
public static class CharterAccessExtensions
{
    /// <summary>
    /// Requires a privilege on every <typeparamref name="T"/> that the calling code loads or saves through EF Core, or
    /// reports, until the result is disposed. Such blocks nest, and all of them hold.
    /// </summary>
    /// <exception cref="AccessDeniedException">No record could qualify.</exception>
    public static ValueTask<IDisposable> GuardEachAsync<T>(
        this Access access,
        string privilege,
        CancellationToken cancellationToken = default
    )
        where T : class
    {
        ArgumentNullException.ThrowIfNull(access);
        ArgumentException.ThrowIfNullOrWhiteSpace(privilege);
        var demand = access.DemandSomeAsync<T>(privilege, cancellationToken);

        // A watch that an async method began would not reach its caller.
        var watch = new PrivilegeWatch(access, privilege, typeof(T));
        watch.Begin();
        return Finish(demand, watch);

        static async ValueTask<IDisposable> Finish(ValueTask demand, RecordWatch watch)
        {
            try
            {
                await demand;
                return watch;
            }
            catch
            {
                watch.Dispose();
                throw;
            }
        }
    }

    /// <summary>
    /// Puts records that did not come through EF Core to the rules that last for the running action or block.
    /// </summary>
    /// <exception cref="AccessDeniedException">A record does not pass.</exception>
    /// <exception cref="InvalidOperationException">No such rule is in force, so nothing would be checked.</exception>
    public static ValueTask ReportAsync(this Access access, params IEnumerable<object> records)
    {
        ArgumentNullException.ThrowIfNull(access);
        List<object> all = [.. records];
        foreach (var record in all)
        {
            if (record is null)
            {
                throw new ArgumentException("One of the records is null.", nameof(records));
            }

            // It throws for what is no record, such as a list of them.
            Plans.RoleSet.ResourceOf(record.GetType());
        }

        if (RecordWatch.Current is not { WantsLoads: true } watch)
        {
            throw new InvalidOperationException(
                "No rule is in force for the reported records. "
                    + "Put [GuardEach<T>] on the endpoint or GuardEachAsync round the code, "
                    + "or call DemandAsync instead."
            );
        }

        return watch.Demand(all, areNew: false, async: true, default);
    }
}
