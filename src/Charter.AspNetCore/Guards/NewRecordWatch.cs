namespace Charter.Guards;

/// <summary>Checks the records that a handler makes, which do not exist yet when its guard first runs.</summary>
internal sealed class NewRecordWatch(GuardRun run, string privilege, Type type, ParentRule? parent) : PrivilegeWatch(run.Access, privilege, type)
{
    private readonly (string Privilege, Type Type) _rule = (privilege, type);

    protected override bool IsForNewRecords => true;

    protected override ValueTask Check(IReadOnlyList<object> records, bool async, CancellationToken cancellation)
    {
        if (parent?.Named(run) is { } named && records.Any(record => _rule.Type.IsInstanceOfType(record) && !parent.Owns(run, named, record)))
        {
            var explanation = new Explanation(_rule.Privilege, _rule.Type.Name, allowed: false, [], $"it does not belong to the {parent.Type.Name} that the request names");
            throw run.Access.Refuse([new Refusal(explanation, _rule.Type, null)]);
        }

        return base.Check(records, async, cancellation);
    }
}
