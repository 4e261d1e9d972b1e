namespace Charter.Language;

internal static class DictionaryExtensions
{
    /// <summary>The value under a key, made and stored first if there is none.</summary>
    public static TValue GetOrAdd<TKey, TValue>(this Dictionary<TKey, TValue> values, TKey key, Func<TValue> make)
        where TKey : notnull
    {
        if (!values.TryGetValue(key, out var value))
        {
            value = make();
            values[key] = value;
        }

        return value;
    }
}
