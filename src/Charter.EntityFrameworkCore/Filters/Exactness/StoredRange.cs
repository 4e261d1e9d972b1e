using System.Globalization;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Lowering;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// The numbers that a column can hold, where a greater one never loads as a lesser value. A comparison of what loads
/// is then a range of what is stored, whose ends a binary search finds. That is exact whatever a converter rounds.
/// </summary>
internal sealed class StoredRange
{
    private static readonly ConditionalWeakTable<StoredColumn, StoredRange?> Known = [];

    // A converter with gaps, such as one that stores a date as 20260131, refuses some of these neighbours.
    private static readonly int[] Neighbours = [1, 40, 75, 5_000];

    private readonly StoredColumn _column;
    private long _first;
    private long _last;

    private StoredRange(StoredColumn column)
    {
        _column = column;
        Type = Scalars.IsInteger(column.StoredType) ? column.StoredType : typeof(double);
    }

    /// <summary>The type of the range's ends.</summary>
    public Type Type { get; }

    /// <summary>Null for a column that is not such a number, or that SQL compares exactly as it is.</summary>
    public static StoredRange? Of(StoredColumn column) => Known.GetValue(column, Describe);

    /// <summary>
    /// The least stored value that passes a test which, once true, stays true. Null when none passes.
    /// </summary>
    public object? First(Func<object, bool> test) =>
        test(Loaded(_last)!) ? StoredAt(Boundary(_last, _first, place => test(Loaded(place)!))) : null;

    /// <summary>
    /// The greatest stored value that passes a test which, once false, stays false. Null when none passes.
    /// </summary>
    public object? Last(Func<object, bool> test) =>
        test(Loaded(_first)!) ? StoredAt(Boundary(_first, _last, place => test(Loaded(place)!))) : null;

    private static StoredRange? Describe(StoredColumn column)
    {
        var stored = column.StoredType;
        var isNumber =
            (Scalars.IsInteger(stored) && stored != typeof(ulong))
            || stored == typeof(float)
            || stored == typeof(double);
        var isOrdered = column.Converter?.KeepsOrder ?? stored == typeof(float);
        if (!isNumber || !isOrdered)
        {
            return null;
        }

        var range = new StoredRange(column);
        var samples = (column.Converter?.StoredSamples ?? [0f]).Select(range.PlaceOf).Order().ToList();
        if (samples.Count == 0)
        {
            return null;
        }

        var (least, greatest) = range.LimitsOfType();
        bool Loads(long place) => ConverterTraits.Try(_ => range.Loaded(place), place) is not null;

        range._first = Boundary(samples[0], least, Loads);
        range._last = Boundary(samples[^1], greatest, Loads);
        var between = samples
            .SelectMany(sample => Neighbours.Select(step => sample + step))
            .Where(place => place < samples[^1]);
        long[] places = [range._first, .. samples.Concat(between).Order(), range._last];
        return places.All(Loads) && range.LoadInOrder(places) ? range : null;
    }

    /// <summary>The place furthest towards <paramref name="limit"/> that passes, from one that does.</summary>
    private static long Boundary(long passing, long limit, Func<long, bool> passes)
    {
        if (passes(limit))
        {
            return limit;
        }

        Int128 good = passing;
        Int128 bad = limit;
        while (Int128.Abs(good - bad) > 1)
        {
            var middle = (good + bad) / 2;
            if (passes((long)middle))
            {
                good = middle;
            }
            else
            {
                bad = middle;
            }
        }

        return (long)good;
    }

    // An unchecked cast wraps around far from the samples, and then no search can be trusted.
    private bool LoadInOrder(long[] places)
    {
        var loaded = Array.ConvertAll(places, place => (IComparable)Loaded(place)!);
        return loaded.Zip(loaded.Skip(1)).All(pair => pair.First.CompareTo(pair.Second) <= 0);
    }

    private (long Least, long Greatest) LimitsOfType() =>
        Type == typeof(double)
            ? (PlaceOf(double.NegativeInfinity), PlaceOf(double.PositiveInfinity))
            : (
                PlaceOf(Type.GetField("MinValue")!.GetValue(null)!),
                PlaceOf(Type.GetField("MaxValue")!.GetValue(null)!)
            );

    // The bits of a double count its place among the doubles of its sign.
    private long PlaceOf(object stored)
    {
        if (Type != typeof(double))
        {
            return Convert.ToInt64(stored, CultureInfo.InvariantCulture);
        }

        var number = Convert.ToDouble(stored, CultureInfo.InvariantCulture);
        return Math.Sign(number) * BitConverter.DoubleToInt64Bits(Math.Abs(number));
    }

    private object StoredAt(long place) =>
        Type == typeof(double)
            ? Math.Sign(place) * BitConverter.Int64BitsToDouble(Math.Abs(place))
            : Convert.ChangeType(place, Type, CultureInfo.InvariantCulture);

    private object? Loaded(long place)
    {
        var stored = Convert.ChangeType(StoredAt(place), _column.StoredType, CultureInfo.InvariantCulture);
        return _column.Converter is null ? stored : _column.Converter.Load(stored);
    }
}
