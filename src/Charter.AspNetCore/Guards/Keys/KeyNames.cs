namespace Charter.Guards;

/// <summary>What the key of a record is usually called.</summary>
internal static class KeyNames
{
    public static bool Same(string? left, string? right) =>
        string.Equals(left, right, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether <paramref name="key"/> is <paramref name="thing"/>, its id or its ids.</summary>
    public static bool IsFor(string key, string thing) =>
        Same(key, thing)
        || Same(key, thing + "Id")
        || Same(key, thing + "Ids")
        || Same(key, thing.TrimEnd('s') + "Ids");

    public static bool IsBare(string key) => Same(key, "id") || Same(key, "ids");

    public static bool IsDefault(string key, Type type) =>
        IsBare(key) || Same(key, type.Name + "Id") || Same(key, type.Name + "Ids");
}
