using System.Collections;
using Charter.Hosting;

namespace Charter.Guards;

/// <summary>Where a request names a record, and how to find the record by it.</summary>
/// <param name="Name">The name of the route value or input.</param>
/// <param name="InRoute">Whether the route can hold it. It then counts before the input.</param>
/// <param name="Input">What the handler receives it in, where the route may not hold it.</param>
/// <param name="Finder">How to load the record.</param>
internal sealed record RecordKey(string Name, bool InRoute, Input? Input, IRecordFinder Finder)
{
    public object? FromRoute(GuardRun run) =>
        InRoute && run.Http.Request.RouteValues[Name] is { } value and not "" ? value : null;

    /// <summary>Whether its value is open until the handler's arguments are bound.</summary>
    public bool Waits(GuardRun run) => Input is not null && FromRoute(run) is null;

    /// <summary>One key, a list of keys, or null. A link has no arguments, so its query stands in for them.</summary>
    public object? Read(GuardRun run, Arguments? arguments)
    {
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

    public static IEnumerable<object?>? AsList(object value) =>
        value is IEnumerable list and not (string or byte[]) ? list.Cast<object?>() : null;
}
