using System.Collections.Immutable;

namespace Charter.TestSupport.RandomPolicies.Generation;

public static class RandomExtensions
{
    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>
    /// Between <paramref name="least"/> and <paramref name="most"/> different items, as far as there are any.
    /// </summary>
    public static ImmutableList<T> Several<T>(this Random random, IEnumerable<T> items, int least, int most)
    {
        var shuffled = items.Distinct().ToArray();
        random.Shuffle(shuffled);
        return [.. shuffled.Take(random.Next(least, most + 1))];
    }
}
