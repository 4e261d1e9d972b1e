using Charter.Hosting;
using Charter.Refusals;

namespace Charter.Guards;

/// <summary>How far a guard's check goes.</summary>
internal enum GuardReach
{
    /// <summary>It has no type of record: it guards a context, or is the app's own code.</summary>
    NoRecords,

    /// <summary>It checks the records that the handler acts on.</summary>
    Record,

    /// <summary>It checks the type, and guarded reads or another guard check the rows.</summary>
    Rows,

    /// <summary>It asks only whether some record could qualify.</summary>
    TypeOnly,
}

/// <summary>
/// One requirement of one handler, with all that can be known at start-up already worked out. Its steps return null to
/// let the request go on.
/// </summary>
internal abstract class Guard(string? privilege, Resource? resource)
{
    /// <summary>Null for the app's own code.</summary>
    public string? Privilege => privilege;

    /// <summary>Null for the app's own code.</summary>
    public Resource? Resource => resource;

    /// <summary>Whether the app has said that it checks no record.</summary>
    public bool SaysTypeOnly { get; init; }

    /// <summary>What the handler receives the policy's input in, if the guard takes one.</summary>
    public Input? PolicyInput { get; init; }

    /// <summary>Set at start-up, once all of the handler's guards are known.</summary>
    public GuardReach Reach { get; set; }

    /// <summary>Whether it cannot do without <see cref="BeforeHandler"/> or <see cref="AfterHandler"/>.</summary>
    public virtual bool NeedsFilter => PolicyInput is not null;

    public bool NeedsArguments => NeedsFilter && this is not ResultGuard;

    /// <summary>Runs before the endpoint binds anything.</summary>
    public abstract ValueTask<GuardFailure?> Enter(GuardRun run);

    /// <summary>What is to hear of the records that the endpoint loads and saves.</summary>
    public virtual RecordWatch? Watch(GuardRun run) => null;

    public virtual ValueTask<GuardFailure?> BeforeHandler(GuardRun run, Arguments arguments) => default;

    public virtual ValueTask<GuardFailure?> AfterHandler(GuardRun run, HandlerResult result) => default;

    /// <summary>What it requires, for people.</summary>
    public abstract override string ToString();

    /// <summary>Tests the part of the rules that depends on the user alone.</summary>
    protected async ValueTask<GuardFailure?> WithoutRecord(GuardRun run)
    {
        var access = run.AccessFor(this);
        if (Resource!.Type is not { } type)
        {
            return await Check(run, Resource.Name);
        }

        var allowed = await access.CanSome(Privilege!, type, async: true, run.Cancellation);
        return allowed ? null : new GuardFailure.Refused(Privilege!, type, access);
    }

    /// <summary>
    /// Tests a record or a context's name. Until the guard has its input, and for a link, any input may come.
    /// </summary>
    protected async ValueTask<GuardFailure?> Check(GuardRun run, object subject)
    {
        var access = run.AccessFor(this);
        var allowed = run.LacksInputOf(this)
            ? await access.CanWithSomeInput(Privilege!, subject, run.Cancellation)
            : await access.CanAsync(Privilege!, subject, run.Cancellation);
        return allowed ? null : new GuardFailure.Refused(Privilege!, subject, access);
    }
}
