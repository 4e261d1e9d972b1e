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
}

/// <summary>Where a request names a record, and how to find the record by it.</summary>
internal sealed class RecordKey(KeyPlace place, IRecordFinder finder)
{
    public KeyPlace Place => place;

    public string Name => place.Name;

    public Input? Input => place.Input;

    public IRecordFinder Finder => finder;

    /// <summary>
    /// What its records are kept under. A member goes by its path, since two models may each have an <c>Id</c>.
    /// </summary>
    public string Label { get; } = place is { InRoute: false, Input.Owner: not null } ? place.Input.Path : place.Name;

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
    public bool Waits(GuardRun run) => Input is not null && FromRoute(run) is null;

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
