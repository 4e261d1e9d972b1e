using Charter.Refusals;

namespace Charter.Guards;

/// <summary>Guards a context, or a handler that takes no record.</summary>
internal sealed class TypeGuard(string privilege, Resource resource) : Guard(privilege, resource)
{
    public override ValueTask<GuardFailure?> Enter(GuardRun run) => WithoutRecord(run);

    public override ValueTask<GuardFailure?> BeforeHandler(GuardRun run, Arguments arguments) =>
        PolicyInput is null ? default : WithoutRecord(run);

    public override string ToString() =>
        Resource!.Type is null ? $"{Privilege} {Resource}" : $"{Privilege} some {Resource}";
}
