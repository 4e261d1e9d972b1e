using Charter.Hosting;
using Charter.Reflection;
using Charter.Refusals;
using Charter.Users;

namespace Charter.Guards;

/// <summary>One request, or one question about a link, on its way through a handler's guards.</summary>
internal sealed class GuardRun(HttpContext http, ActingScope scope, GuardedEndpoint endpoint, GuardedHandler handler)
{
    private readonly List<(string Name, Type Type, object[] Records)> _handed = new(2);
    private List<Guard>? _deferred;
    private Dictionary<Guard, Access>? _withInputs;
    private List<(string Name, object Value)>? _pinned;

    public HttpContext Http => http;

    public ActingScope Scope => scope;

    public GuardedEndpoint Endpoint => endpoint;

    public GuardedHandler Handler { get; private set; } = handler;

    public Access Access => scope.Access;

    public CancellationToken Cancellation => http.RequestAborted;

    public bool IsProbe { get; init; }

    /// <summary>A record that the asker of a link has at hand.</summary>
    public object? Hint { get; init; }

    /// <summary>What ended the request inside MVC.</summary>
    public GuardFailure? GuardFailure { get; set; }

    public bool HasRecords => _handed.Count > 0;

    public static GuardRun? Of(HttpContext http) => http.Features.Get<GuardRun>();

    /// <summary>
    /// The run of a handler that has declarations. Without one, something has called the handler around the gate.
    /// </summary>
    public static GuardRun Required(HttpContext http) =>
        Of(http)
        ?? throw new InvalidOperationException(
            "This endpoint's guards have not run. Call AddCharter at start-up, and let routing choose the endpoint."
        );

    public async ValueTask<GuardFailure?> Enter()
    {
        if (Handler.GuardFailure is { } always)
        {
            return always;
        }

        foreach (var guard in Handler.Guards)
        {
            if (await guard.Enter(this) is { } failure)
            {
                return failure;
            }
        }

        // What the guards have loaded for the handler was loaded before any watch began.
        foreach (var guard in Handler.Guards)
        {
            if (guard is EachGuard && await Check(guard.Privilege!, AllHanded(guard.Resource!.Type!)) is { } failure)
            {
                return failure;
            }
        }

        return null;
    }

    /// <summary>Follows a page filter that has chosen another handler than the request did.</summary>
    public async ValueTask SwitchTo(GuardedHandler other)
    {
        if (other.Guards.Any(guard => guard.Watch(this) is not null))
        {
            throw new InvalidOperationException(
                $"A page filter chose {other.Name}, whose guards watch what it loads or saves and so have to start "
                    + "with the request. Redirect to that handler instead."
            );
        }

        Handler = other;
        _handed.Clear();
        await ThrowIf(await Enter());
    }

    public async ValueTask BeforeHandler(Arguments arguments)
    {
        // MVC lets a form or a query outrank the route.
        foreach (var (name, value) in _pinned ?? [])
        {
            foreach (var input in Handler.RouteOverrides[name])
            {
                input.Overwrite(arguments, value);
            }
        }

        foreach (var guard in Handler.Guards)
        {
            await ThrowIf(TakeInput(guard, arguments) ?? await guard.BeforeHandler(this, arguments));
        }
    }

    public async ValueTask<object?> AfterHandler(object? returned)
    {
        var result = new HandlerResult(returned);
        foreach (var guard in Handler.Guards)
        {
            await ThrowIf(await guard.AfterHandler(this, result));
        }

        return result.Returned;
    }

    /// <summary>
    /// The user's access in a guard's context, and with its input once the handler's arguments are bound.
    /// </summary>
    public Access AccessFor(Guard guard)
    {
        if (_withInputs?.TryGetValue(guard, out var withInput) == true)
        {
            return withInput;
        }

        return guard.Resource is { IsContextOverClass: true } context ? Access.In(context.Name) : Access;
    }

    public bool LacksInputOf(Guard guard) => guard.PolicyInput is not null && _withInputs?.ContainsKey(guard) != true;

    public void Defer(Guard guard) => (_deferred ??= []).Add(guard);

    public bool IsDeferred(Guard guard) => _deferred?.Contains(guard) == true;

    /// <summary>Makes sure that the handler's parameter of this name gets this value.</summary>
    public void Pin(string name, object value)
    {
        if (Handler.RouteOverrides.Contains(name))
        {
            (_pinned ??= []).Add((name, value));
        }
    }

    public RecordUse Use(Access access, string? privilege, bool tracks) =>
        new(privilege is null ? null : new RecordCheck(access, privilege), tracks, IsProbe, http);

    public ValueTask<object?> Load(Type type, IRecordFinder finder, object value, RecordUse use)
    {
        if (finder.KeyFrom(value) is not { } key)
        {
            return default;
        }

        return IsHint(type, finder, key) ? new(Hint) : finder.Find(scope, key, use, Cancellation);
    }

    public async ValueTask<GuardFailure?> Check(string privilege, object[] records, Access? access = null)
    {
        access ??= Access;
        if (records is [var only])
        {
            return await access.CanAsync(privilege, only, Cancellation)
                ? null
                : new GuardFailure.Refused(privilege, only, access);
        }

        var answers = await access.CanEachAsync(privilege, records, Cancellation);
        return records.Where((_, i) => !answers[i]).FirstOrDefault() is { } refused
            ? new GuardFailure.Refused(privilege, refused, access)
            : null;
    }

    /// <summary>Keeps records for the handler, under the name of their key.</summary>
    public void Hand(string name, Type type, object[] records)
    {
        if (Find(name, type) is null)
        {
            _handed.Add((name, type, records));
        }
    }

    public object[]? Find(string name, Type type)
    {
        foreach (var one in _handed)
        {
            if (one.Type == type && one.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return one.Records;
            }
        }

        return null;
    }

    /// <summary>The records for a handler's parameter. Null when there are none, or it is not clear which.</summary>
    public object[]? Handed(Type type, string? parameter)
    {
        if (_handed is [var only])
        {
            return type.IsAssignableFrom(only.Type) ? only.Records : null;
        }

        var fitting = _handed.FindAll(one => type.IsAssignableFrom(one.Type));
        return fitting.Count == 1
            ? fitting[0].Records
            : fitting.Find(one => KeyNames.IsFor(one.Name, parameter ?? "")).Records
                ?? fitting
                    .Find(one => one.Name.Length == 0 || KeyNames.IsDefault(one.Name.Split('.')[^1], one.Type))
                    .Records;
    }

    private GuardFailure.Status? TakeInput(Guard guard, Arguments arguments)
    {
        if (guard.PolicyInput is not { } source)
        {
            return null;
        }

        if (source.Read(arguments) is not { } input)
        {
            return new(StatusCodes.Status400BadRequest, $"The request has no '{source.Name}'.");
        }

        _withInputs ??= [];
        _withInputs[guard] = AccessFor(guard).With(input);
        return null;
    }

    private object[] AllHanded(Type type) => [.. _handed.SelectMany(one => one.Records).Where(type.IsInstanceOfType)];

    private bool IsHint(Type type, IRecordFinder finder, object key) =>
        Hint is not null && type.IsInstanceOfType(Hint) && key.Equals(KeyOf(Hint, finder));

    private object? KeyOf(object record, IRecordFinder finder) =>
        finder.Member is null
            ? Access.Evaluator.KeyOf(record)
            : (ClrType.Of(record.GetType()).FindMember(finder.Member) as ClrMember)?.Read(record);

    private async ValueTask ThrowIf(GuardFailure? failure)
    {
        if (failure is not null)
        {
            throw await failure.ToException(Access, Cancellation);
        }
    }
}
