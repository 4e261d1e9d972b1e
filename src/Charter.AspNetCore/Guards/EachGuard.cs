using Charter.Hosting;
using Charter.Refusals;

namespace Charter.Guards;

/// <summary>Holds for as long as the endpoint runs.</summary>
internal sealed class EachGuard(string privilege, Resource resource) : Guard(privilege, resource)
{
    public override ValueTask<GuardFailure?> Enter(GuardRun run) => WithoutRecord(run);

    public override RecordWatch Watch(GuardRun run) => new PrivilegeWatch(run.Access, Privilege!, Resource!.Type!);

    public override string ToString() => $"{Privilege} each {Resource} that is loaded or saved";
}
