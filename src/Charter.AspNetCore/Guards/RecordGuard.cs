using Charter.Editions;
using Charter.Hosting;
using Charter.Reflection;
using Charter.Refusals;

namespace Charter.Guards;

/// <summary>
/// Loads the records that a request names, and their parent, checks them, and keeps them for the handler.
/// </summary>
internal sealed class RecordGuard(string privilege, Resource resource) : Guard(privilege, resource)
{
    private static readonly GuardFailure Conflict = new GuardFailure.Status(
        StatusCodes.Status400BadRequest,
        "The request names two different records."
    );

    private static readonly GuardFailure EmptyList = new GuardFailure.Status(
        StatusCodes.Status400BadRequest,
        "The request names no record."
    );

    private readonly Type _type = resource.Type!;

    public RecordKey? Key { get; init; }

    public bool IsSupplied { get; init; }

    public ParentRule? Parent { get; init; }

    /// <summary>Whether the handler takes the record, so that a request without one is for something missing.</summary>
    public bool IsHanded { get; init; }

    /// <summary>
    /// False when the handler binds its own object of the type, which EF Core could not attach beside a tracked one.
    /// </summary>
    public bool Tracks { get; init; } = true;

    /// <summary>Other inputs that hold the record's key, and so must agree with it.</summary>
    public IReadOnlyList<Input> RepeatedKeys { get; init; } = [];

    /// <summary>
    /// Where else the request can name records of the type. They count unless the key names just one.
    /// </summary>
    public IReadOnlyList<RecordKey> OtherKeys { get; init; } = [];

    /// <summary>
    /// What a request without any key comes to, unless something else checks what the handler then does.
    /// </summary>
    public Hazard? MissingKey { get; set; }

    /// <summary>Whether the app has named the privilege <c>create</c>, or an action that stands for it.</summary>
    public bool SaysCreate { get; init; }

    /// <summary>Whether it guards the making of a record.</summary>
    public bool Creates { get; init; }

    /// <summary>The new record as the request gives it, for a type whose saving Charter cannot see.</summary>
    public Input? NewRecord { get; init; }

    public override bool NeedsFilter =>
        base.NeedsFilter
        || IsSupplied
        || Key?.Input is not null
        || Key?.RouteCopies.Count > 0
        || RepeatedKeys.Count > 0
        || NewRecord is not null
        || Parent is { Key.Input: not null } or { Key.RouteCopies.Count: > 0 } or { RepeatedKeys.Count: > 0 };

    public override ValueTask<GuardFailure?> Enter(GuardRun run)
    {
        if (!run.IsProbe && WaitsForArguments(run))
        {
            run.Defer(this);
            return WithoutRecord(run);
        }

        return LoadAndCheck(run, null);
    }

    public override RecordWatch? Watch(GuardRun run) =>
        Creates && run.Scope.Host.Records.StoreOf(_type) is not null ? new NewRecordWatch(run, this, Parent) : null;

    public override async ValueTask<GuardFailure?> BeforeHandler(GuardRun run, Arguments arguments)
    {
        if (run.IsDeferred(this) && await LoadAndCheck(run, arguments) is { } failure)
        {
            return failure;
        }

        if (!KeysAgree(run, arguments) || Parent?.KeysAgree(run, arguments) == false)
        {
            return Conflict;
        }

        return NewRecord?.Read(arguments) is { } fresh ? await Check(run, fresh) : null;
    }

    public override string ToString()
    {
        var subject = this switch
        {
            { IsSupplied: true } => $"the supplied {Resource}",
            { Key: { } key } => $"{Resource} {{{key.Label}}}",
            { Creates: true } => $"a new {Resource}",
            _ => $"some {Resource}",
        };
        return Parent is null ? $"{Privilege} {subject}" : $"{Privilege} {subject} in {Parent}";
    }

    private bool WaitsForArguments(GuardRun run) =>
        IsSupplied
        || PolicyInput is not null
        || Key?.Waits(run) == true
        || Parent?.Key?.Waits(run) == true
        || (RepeatedKeys.Count > 0 && Key?.FromRoute(run) is null);

    private bool KeysAgree(GuardRun run, Arguments arguments)
    {
        if (Key?.CopiesAgree(run, arguments) == false)
        {
            return false;
        }

        return RepeatedKeys.Count == 0
            || run.Find(Key?.Label ?? "", _type) is not [var record]
            || RepeatedKeys.All(input => input.Agrees(arguments, Conventions.KeyValueOf(record)));
    }

    private async ValueTask<GuardFailure?> LoadAndCheck(GuardRun run, Arguments? arguments)
    {
        if (Parent is not null && await Parent.Enter(run, arguments) is { } ofParent)
        {
            return ofParent;
        }

        var value = Key?.Read(run, arguments);
        var records = value is null ? WithoutKey(run) : await Load(run, Key!, value);
        if (records is null)
        {
            return GuardFailure.NotFound;
        }

        var others = records.Length == 1 || arguments is null ? [] : await LoadOthers(run, arguments);
        if (others is null)
        {
            return GuardFailure.NotFound;
        }

        if (records.Length == 0)
        {
            records = others;
        }

        if (records.Length == 0 && WithoutAnyRecord(run, isEmptyList: value is not null) is { } unnamed)
        {
            return unnamed;
        }

        if (await CheckRecords(run, others.Length == 0 ? records : [.. records.Union(others)]) is { } failure)
        {
            return failure;
        }

        if (records.Length > 1 && Key is { Input.IsList: false, Place.Unbound: null })
        {
            return Conflict;
        }

        run.Hand(Key?.Label ?? "", _type, records);
        if (Key?.FromRoute(run) is { } routed)
        {
            run.Pin(Key.Name, routed);
        }

        return null;
    }

    private async ValueTask<GuardFailure?> CheckRecords(GuardRun run, object[] records)
    {
        if (records.Length == 0)
        {
            return await WithoutRecord(run) ?? await InParent(run);
        }

        if (Parent is not null && await Parent.Holds(run, records) is { } failure)
        {
            return failure;
        }

        if (!run.LacksInputOf(this))
        {
            return await run.Check(Privilege!, records, run.AccessFor(this));
        }

        foreach (var record in records)
        {
            if (await Check(run, record) is { } refused)
            {
                return refused;
            }
        }

        return null;
    }

    /// <summary>Whether any record of the parent that the request names could qualify.</summary>
    private async ValueTask<GuardFailure?> InParent(GuardRun run)
    {
        if (Parent?.Named(run) is not { } parent)
        {
            return null;
        }

        var access = run.AccessFor(this);
        var allowed = await access.CanSomeIn(Privilege!, _type, parent, Parent.Path, async: true, run.Cancellation);
        if (
            allowed
            || !run.Scope.Policy.Edition.Refuses(GuardHazards.NoneInParent(run.Handler.Name, _type, Parent.Type))
        )
        {
            return null;
        }

        return new GuardFailure.Thrown(await access.RefuseIn(Privilege!, _type, parent, Parent.Path, run.Cancellation));
    }

    /// <summary>The records of a request that gives no key. Null when it cannot do without one.</summary>
    private object[]? WithoutKey(GuardRun run)
    {
        if (run.IsProbe && (IsSupplied || Key?.Input is not null))
        {
            // The key will come with a form, or the record from a filter.
            return _type.IsInstanceOfType(run.Hint) ? [run.Hint!] : [];
        }

        if (IsSupplied)
        {
            return Records.SuppliedRecords.Of(run.Http).Find(_type) is { } supplied ? [supplied] : null;
        }

        return [];
    }

    /// <summary>Null when the handler may run for a request that names no record.</summary>
    private GuardFailure? WithoutAnyRecord(GuardRun run, bool isEmptyList)
    {
        if (run.IsProbe && (IsSupplied || Key?.Input is not null || Key?.Place.Unbound is not null))
        {
            return null;
        }

        if (IsHanded)
        {
            return isEmptyList || Key?.Input?.IsList == true ? null : GuardFailure.NotFound;
        }

        if (MissingKey is null || !run.Scope.Policy.Edition.Refuses(MissingKey))
        {
            return null;
        }

        return isEmptyList ? EmptyList : GuardFailure.NotFound;
    }

    /// <summary>
    /// The records that the request names elsewhere than in the key. Null when any of them is missing.
    /// </summary>
    private async ValueTask<object[]?> LoadOthers(GuardRun run, Arguments arguments)
    {
        List<object> records = [];
        foreach (var other in OtherKeys)
        {
            var value = other.Read(run, arguments);
            if (!Conventions.IsSet(value))
            {
                continue;
            }

            if (await Load(run, other, value!) is not { } named)
            {
                return null;
            }

            records.AddRange(named.Where(record => !records.Exists(known => Conventions.AreSame(known, record))));
        }

        return [.. records];
    }

    /// <summary>Null when any of them is missing.</summary>
    private ValueTask<object[]?> Load(GuardRun run, RecordKey key, object value)
    {
        // An earlier guard has loaded it by the same key.
        if (
            key == Key
            && !key.HasOwnFinder
            && RecordKey.AsList(value) is null
            && run.Find(key.Label, _type) is [_] known
        )
        {
            return new(known);
        }

        return key.Load(run, _type, value, run.Use(run.AccessFor(this), Privilege, Tracks));
    }
}
