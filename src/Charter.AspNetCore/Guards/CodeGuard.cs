using Charter.Refusals;

namespace Charter.Guards;

/// <summary>Asks the app's own code.</summary>
internal sealed class CodeGuard(string name, Func<GuardContext, ValueTask<bool>> allows) : Guard(null, null)
{
    // With checks off it still runs, because the handler needs the records that it loads.
    public override async ValueTask<GuardFailure?> Enter(GuardRun run) =>
        await allows(new GuardContext(run)) || run.Scope.Host.ChecksAreOff
            ? null
            : new GuardFailure.Blocked(run.Handler.Name, $"{name} refuses", run.HasRecords);

    public override string ToString() => name;
}
