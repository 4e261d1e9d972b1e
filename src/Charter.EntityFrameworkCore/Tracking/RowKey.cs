using System.Collections;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>The values of a key. None of them is null.</summary>
internal sealed class RowKey
{
    private readonly int _hash;

    private RowKey(object[] values)
    {
        Values = values;
        foreach (var value in values)
        {
            var hash = value is byte[] bytes
                ? StructuralComparisons.StructuralEqualityComparer.GetHashCode(bytes)
                : value.GetHashCode();
            _hash = (_hash * 31) + hash;
        }
    }

    public object[] Values { get; }

    /// <summary>What a refusal shows: the value, or the values of a composite key.</summary>
    public object Shown => Values.Length == 1 ? Values[0] : Values;

    /// <summary>The key, or null when a part is null: such a foreign key points nowhere.</summary>
    public static RowKey? Of(object?[] values) =>
        Array.TrueForAll(values, static value => value is not null) ? new RowKey(values!) : null;

    public static RowKey? Of(IReadOnlyList<IProperty> properties, Func<IProperty, object?> read)
    {
        var values = new object?[properties.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = read(properties[i]);
        }

        return Of(values);
    }

    /// <summary>The values that an entry claims to be stored with.</summary>
    public static RowKey? Original(EntityEntry entry, IReadOnlyList<IProperty> properties) =>
        Of(properties, property => entry.Property(property).OriginalValue);

    public static RowKey? Current(EntityEntry entry, IReadOnlyList<IProperty> properties) =>
        Of(properties, property => entry.Property(property).CurrentValue);

    /// <summary>Orders keys of one type by the parts that have an order.</summary>
    public static Comparer<RowKey> Order { get; } = Comparer<RowKey>.Create(Compare);

    public override bool Equals(object? obj)
    {
        if (obj is not RowKey other || other._hash != _hash || other.Values.Length != Values.Length)
        {
            return false;
        }

        for (var i = 0; i < Values.Length; i++)
        {
            if (
                !Values[i].Equals(other.Values[i])
                && !(Values[i] is byte[] bytes && bytes.AsSpan().SequenceEqual(other.Values[i] as byte[]))
            )
            {
                return false;
            }
        }

        return true;
    }

    public override int GetHashCode() => _hash;

    private static int Compare(RowKey left, RowKey right)
    {
        var order = 0;
        for (var i = 0; i < left.Values.Length && order == 0; i++)
        {
            order = (left.Values[i] as IComparable)?.CompareTo(right.Values[i]) ?? 0;
        }

        return order;
    }
}
