using System.Collections.Concurrent;

namespace Charter.Plans;

/// <summary>
/// A cache that starts afresh when it is full. Reads take no lock and write nothing, so they scale with threads.
/// </summary>
internal sealed class BoundedCache<TKey, TValue>(int capacity, IEqualityComparer<TKey>? comparer = null)
    where TKey : notnull
{
    private int _added;

    public ConcurrentDictionary<TKey, TValue> Entries { get; } = new(concurrencyLevel: 1, capacity: 3, comparer);

    public TValue GetOrAdd<TState>(TKey key, TState state, Func<TKey, TState, TValue> make)
    {
        if (Entries.TryGetValue(key, out var known))
        {
            return known;
        }

        var made = make(key, state);
        if (Interlocked.Increment(ref _added) > capacity)
        {
            Entries.Clear();
            Volatile.Write(ref _added, 1);
        }

        return Entries.GetOrAdd(key, made);
    }
}
