using System.Collections;
using Charter.Hosting;
using Charter.Reflection;
using Microsoft.Extensions.Primitives;

namespace Charter.Guards;

/// <summary>Where a request names a record.</summary>
/// <param name="Name">The name of the route value or input.</param>
/// <param name="InRoute">Whether the route can hold it. It then counts before the input.</param>
/// <param name="Input">What the handler receives it in, where the route may not hold it.</param>
/// <param name="IsCertain">
/// False when only an optional route value has it, as <c>{id?}</c> in a route that many actions share.
/// </param>
internal sealed record KeyPlace(string Name, bool InRoute, Input? Input, bool IsCertain = true)
{
    /// <summary>Reads it from the query or a header, for a handler that does so itself.</summary>
    public Func<HttpRequest, StringValues>? Unbound { get; init; }

    /// <summary>
    /// What its records are kept under. A member goes by its path, since two models may each have an <c>Id</c>.
    /// </summary>
    public string Label { get; init; } = !InRoute && Input?.Owner is not null ? Input.Path : Name;
}

/// <summary>Where a request names a record, and how to find the record by it.</summary>
internal sealed class RecordKey(KeyPlace place, IRecordFinder finder)
{
    public KeyPlace Place => place;

    public string Name => place.Name;

    public Input? Input => place.Input;

    public IRecordFinder Finder => finder;

    public string Label => place.Label;

    /// <summary>Whether the guard says how to load by it, with <c>By</c> or <c>Loader</c>.</summary>
    public bool HasOwnFinder { get; init; }

    /// <summary>
    /// The members of a message that a framework fills from the route value, unless the request has another.
    /// </summary>
    public IReadOnlyList<Input> RouteCopies { get; init; } = [];

    public static IEnumerable<object?>? AsList(object value) =>
        value is IEnumerable list and not (string or byte[]) ? list.Cast<object?>() : null;

    public object? FromRoute(GuardRun run) =>
        place.InRoute && run.Http.Request.RouteValues[Name] is { } value and not "" ? value : null;

    /// <summary>Whether its value is open until the handler's arguments are bound.</summary>
    public bool Waits(GuardRun run) => Input is not null && (Input.IsList || FromRoute(run) is null);

    public bool CopiesAgree(GuardRun run, Arguments arguments) =>
        RouteCopies.Count == 0
        || FromRoute(run) is not { } routed
        || RouteCopies.All(copy => copy.Agrees(arguments, routed));

    /// <summary>One key, a list of keys, or null. A link has no arguments, so its query stands in for them.</summary>
    public object? Read(GuardRun run, Arguments? arguments)
    {
        if (place.Unbound is not null)
        {
            return ReadUnbound(place.Unbound(run.Http.Request), arguments);
        }

        var routed = FromRoute(run);
        if (
            routed is not null
            && arguments is not null
            && Input is { IsList: true }
            && Input.Read(arguments) is { } list
        )
        {
            // The route's value does not take the place of a list, as it does of a single parameter.
            return AsList(list)!.Prepend(routed).ToList();
        }

        if (routed is not null || Input is null)
        {
            return routed;
        }

        if (arguments is not null)
        {
            return Input.Read(arguments);
        }

        var values = run.Http.Request.Query[Name];
        if (values.Count == 0)
        {
            return null;
        }

        return Input.IsList ? values.ToArray() : values[0];
    }

    /// <summary>
    /// The records of one key or of a list of keys, without repeats. Null when any of them is missing.
    /// </summary>
    public async ValueTask<object[]?> Load(GuardRun run, Type type, object value, RecordUse use)
    {
        if (AsList(value) is not { } values)
        {
            return await run.Load(type, finder, value, use) is { } record ? [record] : null;
        }

        var keys = values.Select(one => one is null ? null : finder.KeyFrom(one)).Distinct().ToList();
        if (keys.Contains(null))
        {
            return null;
        }

        var records = await finder.FindEach(run.Scope, keys!, use, run.Cancellation);
        return records.Any(record => record is null) ? null : (object[])records;
    }

    /// <summary>
    /// Every value that was sent counts, and so does a parameter of the same name: the handler may use any.
    /// </summary>
    private List<object?>? ReadUnbound(StringValues sent, Arguments? arguments)
    {
        List<object?> values = [.. sent];
        if (arguments is not null && Input?.Read(arguments) is { } bound && Conventions.IsSet(bound))
        {
            values.AddRange(AsList(bound) ?? [bound]);
        }

        return values.Count == 0 ? null : values;
    }
}
