using Charter.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// Reads what the process holds, such as the user's values, with a context's model. It runs no query.
/// </summary>
internal class ContextInterpreter(Access access, ContextBinding binding, bool trustsUser) : Interpreter(access)
{
    public override ModelSchema Schema => trustsUser ? Bound.Map.WithTrustedUser : Bound.Map.WithStoredUser;

    public Access Acting => Access;

    public DbContext Context => Bound.Context;

    protected ContextBinding Bound { get; } = binding;

    /// <summary>The answer that the user's own values give for any record, if they give one.</summary>
    public bool? WithoutDatabase(Condition condition) => Holds(condition, Unknown);

    public override object? Read(Value value) => value is StoredValue ? Unknown : base.Read(value);

    protected override object? ReadMember(MemberValue value) =>
        value.Member is MappedMember mapped
            ? From(value.Target, entity => ValueOf(entity, mapped.Property))
            : base.ReadMember(value);

    private object? ValueOf(object entity, IProperty property) =>
        Bound.Tracked.EntryOf(entity) is { } entry
            ? entry.Property(property).CurrentValue
            : TrackedRows.Untracked(entity, property);
}
