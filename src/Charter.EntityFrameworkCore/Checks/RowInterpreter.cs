using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Decides with the record's own values as they are in memory and related rows as they are stored. What it cannot know
/// it requests from its <see cref="FactStore"/>, and answers null; the caller fetches all requests at once and asks
/// again.
/// </summary>
/// <param name="access">The user.</param>
/// <param name="binding">The context.</param>
/// <param name="facts">What has been fetched.</param>
/// <param name="trustsTrackedRows">
/// Whether tracked rows may stand for stored ones. A save believes only the database.
/// </param>
internal sealed partial class RowInterpreter(
    Access access,
    ContextBinding binding,
    FactStore facts,
    bool trustsTrackedRows
) : ContextInterpreter(access, binding, trustsUser: false)
{
    /// <summary>True while looking only at what is at hand.</summary>
    private bool _suppressRequests;

    private ModelMap Map => Bound.Map;

    /// <summary>Where to note the user's values that go into the facts, if those are kept for later checks.</summary>
    public UserSnapshot? Snapshot { get; set; }

    public override object Subject(object record) =>
        Map.StructureOf(record.GetType()) switch
        {
            IEntityType keyless when keyless.FindPrimaryKey() is null => new InMemoryRow(keyless, record, null, null),
            IEntityType type when !type.IsOwned() => RowOf(record, type),
            _ => record,
        };

    public override bool? Holds(Condition condition)
    {
        var requests = facts.Requests;
        var answer = AsStored(condition) is var (row, fact) ? Ask(condition, row, fact) : InParts(condition);
        if (answer is not null)
        {
            facts.Withdraw(requests);
        }

        return answer;
    }

    /// <summary>
    /// The answer, or null if facts have been requested for it. An answer that no fact could settle is an error.
    /// </summary>
    public bool? Decide(Condition lowered, object row, InMemoryRow? changed = null)
    {
        var requests = facts.Requests;
        var answer = Holds(lowered, row, changed);
        if (answer != false && !trustsTrackedRows && row is StoredRow stored)
        {
            answer &= HoldsForTrackedObject(lowered, stored, changed);
        }

        if (answer is not null || facts.Requests > requests)
        {
            return answer;
        }

        ThrowIfNotLoaded();
        return false;
    }

    public override object? Read(Value value) =>
        value switch
        {
            StoredValue stored => From(stored.Entity, entity => StoredRowOf(entity, stored.IsUnfiltered)),
            HostValue code => ReadCode(code),
            _ => base.Read(value),
        };

    public override bool IsAtHand(Value source) => source.Type.Element is null || Map.RelationOf(source) is null;

    public override IReadOnlyList<object?>? Elements(Value source) =>
        Read(source) switch
        {
            RelatedRows rows => Elements(rows),
            StoredRow row => Exists(row) switch
            {
                true => [row],
                false => [],
                null => null,
            },
            _ => base.Elements(source),
        };

    protected override bool? IsPresent(Value value) =>
        Read(value) switch
        {
            StoredRow row => Exists(row),
            var content => content == Unknown ? null : content is not null,
        };

    protected override bool? Some(Exists exists)
    {
        switch (Read(exists.Source))
        {
            case StoredRow row:
                // Both are asked in one round, though the body only counts if the row is there.
                var found = Exists(row);
                return found == false ? false : found & Some(exists, [row]);
            case RelatedRows rows when Some(exists, Loaded(rows)) == true:
                // A collection in memory may be partly loaded: it can prove that a member exists, never that none does.
                return true;
            default:
                return base.Some(exists);
        }
    }

    protected override object? ReadMember(MemberValue value) => From(value.Target, target => ReadMember(target, value));

    private object? ReadMember(object target, MemberValue value)
    {
        if (target is InMemoryRow or StoredRow)
        {
            return Member(target, value);
        }

        if (value.Target.IsUserOnly || Map.StructureOf(target.GetType()) is null)
        {
            return value.Member is MappedMember ? base.ReadMember(value) : ReadFromObject(Written(value), target);
        }

        // An entity that something else than the context handed over, or a complex value, which is always whole.
        return Map.EntityOf(target.GetType()) is { } type
            ? Member(RowOf(target, type), value)
            : Get((ClrMember)Written(value).Member, target);
    }

    private static MemberValue Written(MemberValue value) =>
        value.Member is UnfilteredReference reference ? new MemberValue(value.Target, reference.Written) : value;

    protected override object? Convert(object content, Type type) =>
        content switch
        {
            InMemoryRow { Instance: { } instance } row => type.IsInstanceOfType(instance) ? row : null,
            InMemoryRow row => type.IsAssignableFrom(row.Type.ClrType) ? row : null,
            StoredRow row => TypeOf(row) switch
            {
                IEntityType exact => type.IsAssignableFrom(exact.ClrType) ? row : null,
                var missingOrUnknown => missingOrUnknown,
            },
            _ => base.Convert(content, type),
        };

    /// <summary>The row and the fact, if the database can answer the whole condition from one stored row.</summary>
    private (StoredRow Row, Fact Fact)? AsStored(Condition condition)
    {
        if (
            condition.IsUserOnly
            || Acting.LacksInputOf(condition)
            || RowCondition.For(condition, Map) is not { } single
        )
        {
            return null;
        }

        var row = Read(single.Variable) switch
        {
            StoredRow stored => stored,
            InMemoryRow { Written: { } written } changed
                when !single.Reads.ReadsComputed && !single.Reads.Overlaps(written) => changed.Stored,
            InMemoryRow { Written: null, Stored: { } stored } inMemory
                when single.ReadsOnlyChildren && (inMemory.Entry is not null || stored.Found != false) => stored,
            _ => null,
        };
        return row is null ? null : (row, single.FactFor(this, facts.Cache));
    }

    private bool? Ask(Condition condition, StoredRow row, Fact fact)
    {
        if (row.TryGet(fact, out var known))
        {
            return known as bool? ?? base.Holds(condition);
        }

        if (!trustsTrackedRows && condition.Size > 2)
        {
            Request(row, fact);
            return null;
        }

        var wasSuppressed = _suppressRequests;
        _suppressRequests = true;
        try
        {
            var proven = base.Holds(condition);
            var isNeedless = wasSuppressed || proven is not null;
            facts.Request(row, fact, isNeedless);
            if (!isNeedless)
            {
                Snapshot?.Add(((Fact.Holds)fact).Condition, this);
            }

            return proven;
        }
        finally
        {
            _suppressRequests = wasSuppressed;
        }
    }

    private void Request(StoredRow row, Fact fact) => facts.Request(row, fact, _suppressRequests);

    private object? Fetched(StoredRow row, Fact fact)
    {
        if (row.TryGet(fact, out var value))
        {
            return value;
        }

        Request(row, fact);
        return Unknown;
    }

    /// <summary>A collection navigation, before anybody has asked for its elements.</summary>
    private sealed record RelatedRows(object Owner, INavigationBase Navigation);
}
