using Charter.Reflection;

namespace Charter.Components;

/// <summary>
/// A copy of what a page will get. Guards use it through the interface, which notes what they read and would change.
/// </summary>
internal sealed class PageArguments()
    : Dictionary<string, object?>(StringComparer.OrdinalIgnoreCase),
        IDictionary<string, object?>
{
    private readonly HashSet<string> _read = [];

    /// <summary>
    /// Whether a guard has replaced a value with the route's. The page itself would still get the other.
    /// </summary>
    public bool ContradictsRoute { get; private set; }

    object? IDictionary<string, object?>.this[string key]
    {
        get => this[key];
        set
        {
            ContradictsRoute |= TryGetValue(key, out var sent) && Conventions.IsSet(sent);
            this[key] = value;
        }
    }

    public bool WasRead(string name) => _read.Contains(name);

    bool IDictionary<string, object?>.TryGetValue(string key, out object? value)
    {
        _read.Add(key);
        return TryGetValue(key, out value);
    }
}
