using Charter.Refusing;

namespace Charter.Guards;

/// <summary>Asks the app's own code.</summary>
internal sealed class CodeGuard(string name, Func<GuardContext, ValueTask<bool>> allows) : Guard(null, null)
{
    // With checks off it still runs, because the handler needs the records that it loads.
    public override async ValueTask<Stop?> Enter(GuardRun run) =>
        await allows(new GuardContext(run)) || run.Scope.Host.ChecksAreOff ? null : new Stop.Barred(run.Handler.Name, $"{name} refuses", run.HasRecords);

    public override string ToString() => name;
}
