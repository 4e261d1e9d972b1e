using Charter.Refusals;

namespace Charter.Guards;

/// <summary>Checks the records in what a handler returns.</summary>
internal sealed class ResultGuard(string privilege, Resource resource) : Guard(privilege, resource)
{
    private readonly RecordSearch _search = new(resource.Type!);

    public override bool NeedsFilter => true;

    public override ValueTask<GuardFailure?> Enter(GuardRun run) => WithoutRecord(run);

    public override async ValueTask<GuardFailure?> AfterHandler(GuardRun run, HandlerResult result)
    {
        var values = result.Values().OfType<object>().ToList();
        if (values.Count > 0 && result.IsSuccess && !values.Exists(value => _search.CanHold(value.GetType())))
        {
            throw new InvalidOperationException(
                $"{run.Handler.Name} guards the {Resource} in its result, "
                    + $"but a {values[0].GetType().Name} holds none. Return the records themselves, or use GuardEach."
            );
        }

        return await run.Check(Privilege!, _search.In(values));
    }

    public override string ToString() => $"{Privilege} each {Resource} in the result";
}
