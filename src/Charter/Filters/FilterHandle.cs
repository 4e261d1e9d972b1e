using Charter.Plans;

namespace Charter.Filters;

/// <summary>
/// Says, inside a filter, whose question it answers. A context with <c>UseCharter</c> receives it as a query parameter
/// and writes the filter from its own model.
/// </summary>
internal sealed class FilterHandle(Access access, Plan plan, Func<object, bool> check)
{
    public Access Access { get; } = access;

    public Plan Plan { get; } = plan;

    /// <summary>Always true. Any other provider works that out at once and drops it from the query.</summary>
    public bool IsPortable { get; } = true;

    /// <summary>
    /// The filter as a check, for when its expression is compiled. A provider that cannot translate it shows this name
    /// in its error.
    /// </summary>
    public bool NeedsUseCharterOnThisContext(object? record) => record is not null && check(record);
}

/// <summary>Holds a value the way a closure does, which is what makes a LINQ provider send it as a parameter.</summary>
internal sealed class Captured<T>(T value)
{
    internal readonly T Value = value;
}
