namespace Charter;

/// <summary>
/// Says that no guard has to check some of the request's values, though they look like keys of records. Either they
/// name none, or the handler checks those records itself.
/// </summary>
/// <param name="names">Route values, parameters, or paths into a model.</param>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public sealed class WaiveKeyAttribute(params string[] names) : Attribute
{
    /// <summary>The values that need no guard.</summary>
    public IReadOnlyList<string> Names { get; } = [.. names];
}
