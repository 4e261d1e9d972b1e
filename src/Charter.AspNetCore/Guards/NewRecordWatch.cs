namespace Charter.Guards;

/// <summary>Checks the records that a handler makes, which do not exist yet when its guard first runs.</summary>
internal sealed class NewRecordWatch(GuardRun run, Guard guard, ParentRule? parent)
    : PrivilegeWatch(run.Access, guard.Privilege!, guard.Resource!.Type!)
{
    protected override bool IsForNewRecords => true;

    protected override Access Deciding => run.AccessFor(guard);

    protected override ValueTask Check(IReadOnlyList<object> records, bool async, CancellationToken cancellation)
    {
        if (parent?.Named(run) is { } named && records.Any(record => !parent.Owns(run, named, record)))
        {
            var explanation = new Explanation(
                Privilege,
                Type.Name,
                allowed: false,
                [],
                $"it does not belong to the {parent.Type.Name} that the request names"
            );
            throw run.Access.Refuse([new Refusal(explanation, Type, null)]);
        }

        return base.Check(records, async, cancellation);
    }
}
