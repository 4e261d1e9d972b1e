using System.Collections.Immutable;

namespace Charter.Import.Conditions;

/// <summary>The lambda variables that are in use around a condition.</summary>
internal sealed class Variables(ImmutableHashSet<string> taken)
{
    public static Variables None { get; } = new([]);

    /// <summary>A free name for the elements of a path: the initial of its last member.</summary>
    public string For(string path)
    {
        var initial = char.ToLowerInvariant(path[path.LastIndexOf('.') + 1]);
        var letter = char.IsAsciiLetter(initial) ? initial.ToString() : "x";
        return Enumerable
            .Range(1, taken.Count + 1)
            .Select(number => number == 1 ? letter : letter + number)
            .First(name => !taken.Contains(name));
    }

    public Variables With(string name) => new(taken.Add(name));
}
