using Charter.Hosting;
using Charter.Refusals;

namespace Charter.Guards;

/// <summary>Loads the records that a request names, and their parent, checks them, and keeps them for the handler.</summary>
internal sealed class RecordGuard(string privilege, Resource resource) : Guard(privilege, resource)
{
    private static readonly GuardFailure Conflict = new GuardFailure.Status(
        StatusCodes.Status400BadRequest,
        "The request names two different records."
    );

    private readonly Type _type = resource.Type!;

    public RecordKey? Key { get; init; }

    public bool IsSupplied { get; init; }

    public ParentRule? Parent { get; init; }

    /// <summary>Whether the handler takes the record, so that a request without one is for something missing.</summary>
    public bool IsHanded { get; init; }

    /// <summary>False when the handler binds its own object of the type, which EF Core could not attach beside a tracked one.</summary>
    public bool Tracks { get; init; } = true;

    /// <summary>Other inputs that hold the record's key, and so must agree with it.</summary>
    public IReadOnlyList<Input> Echoes { get; init; } = [];

    /// <summary>Whether it guards the making of a record.</summary>
    public bool Creates { get; init; }

    /// <summary>The new record as the request gives it, for a type whose saving Charter cannot see.</summary>
    public Input? NewRecord { get; init; }

    public override bool NeedsFilter =>
        IsSupplied
        || Key?.Input is not null
        || Echoes.Count > 0
        || NewRecord is not null
        || Parent is { Key.Input: not null } or { Echoes.Count: > 0 };

    public override ValueTask<GuardFailure?> Enter(GuardRun run)
    {
        if (!run.IsProbe && (IsSupplied || Key?.Waits(run) == true || Parent?.Key?.Waits(run) == true))
        {
            run.Defer(this);
            return WithoutRecord(run);
        }

        return Check(run, null);
    }

    public override RecordWatch? Watch(GuardRun run) =>
        Creates && run.Scope.Host.Records.StoreOf(_type) is not null
            ? new NewRecordWatch(run, Privilege!, _type, Parent)
            : null;

    public override async ValueTask<GuardFailure?> BeforeHandler(GuardRun run, Arguments arguments)
    {
        if (run.IsDeferred(this) && await Check(run, arguments) is { } stop)
        {
            return stop;
        }

        if (
            (
                Echoes.Count > 0
                && run.Find(Key?.Name ?? "", _type) is [var record]
                && !Echoes.All(echo => echo.Agrees(arguments, record))
            )
            || (
                Parent is { Key: { } key }
                && run.Find(key.Name, Parent.Type) is [var parent]
                && !Parent.Echoes.All(echo => echo.Agrees(arguments, parent))
            )
        )
        {
            return Conflict;
        }

        return
            NewRecord?.Read(arguments) is { } fresh && !await run.Access.CanAsync(Privilege!, fresh, run.Cancellation)
            ? new GuardFailure.Refused(Privilege!, fresh)
            : null;
    }

    public override string ToString() =>
        (
            IsSupplied ? $"{Privilege} the supplied {Resource}"
            : Key is not null ? $"{Privilege} {Resource} {{{Key.Name}}}"
            : $"{Privilege} {(Creates ? "a new" : "some")} {Resource}"
        ) + (Parent is null ? "" : $" in {Parent}");

    private async ValueTask<GuardFailure?> Check(GuardRun run, Arguments? arguments)
    {
        if (Parent is not null && await Parent.Enter(run, arguments) is { } stop)
        {
            return stop;
        }

        var value = IsSupplied ? null : Key?.Read(run, arguments);
        object[]? records;
        if (value is not null)
        {
            records = await Load(run, value);
        }
        else if (run.IsProbe && (IsSupplied || Key?.Input is not null))
        {
            // The key will come with a form, or the record from a filter.
            records = _type.IsInstanceOfType(run.Hint) ? [run.Hint!] : [];
        }
        else if (IsSupplied)
        {
            records = Records.SuppliedRecords.Of(run.Http).Find(_type) is { } supplied ? [supplied] : null;
        }
        else
        {
            records = IsHanded && Key?.Input?.IsList != true ? null : [];
        }

        if (records is null)
        {
            return GuardFailure.NotFound;
        }

        stop =
            records.Length == 0
                ? await WithoutRecord(run)
                : (Parent is null ? null : await Parent.Holds(run, records)) ?? await run.Check(Privilege!, records);
        if (stop is null)
        {
            run.Hand(Key?.Name ?? "", _type, records);
            if (Key?.FromRoute(run) is { } routed)
            {
                run.Pin(Key.Name, routed);
            }
        }

        return stop;
    }

    /// <summary>Null when any of them is missing.</summary>
    private async ValueTask<object[]?> Load(GuardRun run, object value)
    {
        if (RecordKey.AsList(value) is not { } values)
        {
            return
                (
                    run.Find(Key!.Name, _type) is [var known]
                        ? known
                        : await run.Load(_type, Key.Finder, value, Privilege, Tracks)
                )
                    is { } record
                ? [record]
                : null;
        }

        var keys = values.Select(one => one is null ? null : Key!.Finder.KeyFrom(one)).Distinct().ToList();
        var records = keys.Contains(null)
            ? [null]
            : await Key!.Finder.FindEach(
                run.Scope,
                keys!,
                new RecordUse(Privilege, Tracks, run.IsProbe, run.Http),
                run.Cancellation
            );
        return records.Any(record => record is null) ? null : (object[])records;
    }
}
