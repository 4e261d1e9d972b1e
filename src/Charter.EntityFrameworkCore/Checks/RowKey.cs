using System.Collections;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>The values of a key. None of them is null.</summary>
internal sealed class RowKey
{
    private RowKey(object[] values) => Values = values;

    public object[] Values { get; }

    /// <summary>What a refusal shows: the value, or the values of a composite key.</summary>
    public object Shown => Values.Length == 1 ? Values[0] : Values;

    /// <summary>The key, or null when a part is null: such a foreign key points nowhere.</summary>
    public static RowKey? Of(object?[] values) => Array.IndexOf(values, null) < 0 ? new RowKey(values!) : null;

    public static RowKey? Of(IReadOnlyList<IProperty> properties, Func<IProperty, object?> read)
    {
        var values = new object?[properties.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = read(properties[i]);
        }

        return Of(values);
    }

    /// <summary>The key as a lax collation sees it.</summary>
    public RowKey Folded() => new([.. Values.Select(value => value is string text ? text.TrimEnd(' ').ToUpperInvariant() : value)]);

    public override bool Equals(object? obj) => obj is RowKey other && StructuralComparisons.StructuralEqualityComparer.Equals(Values, other.Values);

    public override int GetHashCode() => StructuralComparisons.StructuralEqualityComparer.GetHashCode(Values);
}
