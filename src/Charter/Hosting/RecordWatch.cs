namespace Charter.Hosting;

/// <summary>
/// A rule that lasts for a block of code, and hears of the records that the block loads or saves. Watches nest.
/// </summary>
internal abstract class RecordWatch(Access access, Type type) : IDisposable
{
    private static readonly AsyncLocal<RecordWatch?> Innermost = new();

    private RecordWatch? _outer;
    private volatile bool _hasEnded;

    /// <summary>The innermost watch of the running code, if there is one.</summary>
    public static RecordWatch? Current => Live(Innermost.Value);

    public Access Access => access;

    protected Type Type => type;

    /// <summary>Whether it hears only of new records that are about to be saved.</summary>
    protected virtual bool IsForNewRecords => false;

    /// <summary>Whether this watch or an outer one wants to hear of loaded records.</summary>
    public bool WantsLoads => !IsForNewRecords || Live(_outer)?.WantsLoads == true;

    /// <summary>Lifts all watches for the rest of the calling async method.</summary>
    public static void Suspend() => Innermost.Value = null;

    /// <summary>Whether this watch or an outer one would check a record.</summary>
    public bool Concerns(object record, bool isNew) =>
        ((isNew || !IsForNewRecords) && type.IsInstanceOfType(record)) || Live(_outer)?.Concerns(record, isNew) == true;

    /// <summary>Starts to watch the calling code. An async method's watch ends when the method returns.</summary>
    public void Begin()
    {
        _outer = Current;
        Innermost.Value = this;
    }

    public void Dispose()
    {
        _hasEnded = true;
        if (Innermost.Value == this)
        {
            Innermost.Value = _outer;
        }
    }

    /// <summary>Throws unless the records pass this watch and all outer ones.</summary>
    public async ValueTask Demand(
        IReadOnlyList<object> records,
        bool areNew,
        bool async,
        CancellationToken cancellation
    )
    {
        // What a check loads for itself is not the block's doing.
        Suspend();
        for (var watch = this; watch is not null; watch = Live(watch._outer))
        {
            if (
                (areNew || !watch.IsForNewRecords)
                && records.Where(watch.Type.IsInstanceOfType).ToList() is { Count: > 0 } concerned
            )
            {
                await watch.Check(concerned, async, cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Throws unless the records, which are of the type of this watch, pass it.</summary>
    protected abstract ValueTask Check(IReadOnlyList<object> records, bool async, CancellationToken cancellation);

    private static RecordWatch? Live(RecordWatch? watch)
    {
        while (watch is { _hasEnded: true })
        {
            watch = watch._outer;
        }

        return watch;
    }
}
