using System.Collections;
using Charter.Language.Binding;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// What a value converter keeps, found by running it on <see cref="SampleValues"/>. Each value that a filter sends
/// through it is tried again, in <see cref="StoredColumn.ExactlyStored"/>.
/// </summary>
internal sealed class ConverterTraits
{
    private readonly ValueConverter _converter;
    private readonly List<Trip> _trips;

    public ConverterTraits(ValueConverter converter)
    {
        _converter = converter;
        ModelType = converter.ModelClrType.Plain();
        ProviderType = converter.ProviderClrType.Plain();

        var samples = SampleValues.Of(ModelType).ToList();
        if (samples.Count == 0)
        {
            samples.AddRange(SampleValues.Of(ProviderType).Select(stored => Try(Load, stored)).OfType<object>());
        }

        _trips = [.. samples.Select(TripOf).OfType<Trip>()];
        var load = converter.ConvertFromProviderExpression;
        LoadsUnchanged = load.Body == load.Parameters[0] && !converter.ConvertsNulls;
        IsLossless = _trips.Count > 0 && _trips.TrueForAll(trip => AreSame(trip.Written, trip.Loaded));
        IsIdempotent = _trips.TrueForAll(LoadsTheSameAgain);
        KeepsEquality = !converter.ConvertsNulls && _trips.TrueForAll(IsCanonical) && AllPairs(AgreeOnEquality);
        KeepsOrder =
            !converter.ConvertsNulls && IsOrdered(ModelType) && IsOrdered(ProviderType) && AllPairs(AgreeOnOrder);
    }

    public Type ModelType { get; }

    public Type ProviderType { get; }

    /// <summary>Whether it converts only on the way in, so that the stored value is the one that loads.</summary>
    public bool LoadsUnchanged { get; }

    /// <summary>Whether what is written is what loads.</summary>
    public bool IsLossless { get; }

    /// <summary>
    /// Whether a value that has loaded would load the same if it were written again. A hash would not.
    /// </summary>
    public bool IsIdempotent { get; }

    /// <summary>Whether two rows load as equal exactly when their stored values are equal.</summary>
    public bool KeepsEquality { get; }

    /// <summary>Whether of two rows that load differently, the lesser has the lesser stored value.</summary>
    public bool KeepsOrder { get; }

    /// <summary>Whether it stores a time as the number of its ticks.</summary>
    public bool StoresTicks =>
        TimeResolution.Fits(ModelType)
        && _trips.TrueForAll(trip => trip.Stored.Equals(TimeResolution.TicksOf(trip.Loaded)));

    /// <summary>Whether it stores a time as the same time, at most of another kind or offset.</summary>
    public bool KeepsTicks => ProviderType == ModelType && _trips.TrueForAll(trip => AreSame(trip.Stored, trip.Loaded));

    /// <summary>Stored values that are known to load.</summary>
    public IEnumerable<object> StoredSamples => _trips.Select(trip => trip.Stored);

    /// <summary>The kind that a <see cref="DateTime"/> loads with.</summary>
    public DateTimeKind? LoadedKind => (_trips.LastOrDefault()?.Loaded as DateTime?)?.Kind;

    /// <summary>The result, or null if the code refuses a value that Charter made up.</summary>
    public static object? Try(Func<object, object?> convert, object value)
    {
        try
        {
            return convert(value);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }

    public static bool AreSame(object? left, object? right) =>
        StructuralComparisons.StructuralEqualityComparer.Equals(left, right);

    public object? Store(object value) => _converter.ConvertToProvider(value);

    public object? Load(object stored) => _converter.ConvertFromProvider(stored);

    /// <summary>Whether the other converter stores each value as this one does.</summary>
    public bool StoresLike(ConverterTraits other) =>
        other.ProviderType == ProviderType
        && other.ModelType == ModelType
        && other._trips.Count == _trips.Count
        && _trips.Zip(other._trips).All(pair => AreSame(pair.First.Stored, pair.Second.Stored));

    private static bool IsOrdered(Type type) => !type.IsEnum && Conversions.IsOrdered(ClrType.Of(type));

    private static bool AgreeOnEquality(Trip a, Trip b) => AreSame(a.Loaded, b.Loaded) == AreSame(a.Stored, b.Stored);

    private static bool AgreeOnOrder(Trip a, Trip b) =>
        Comparer.Default.Compare(a.Loaded, b.Loaded) >= 0 || Comparer.Default.Compare(a.Stored, b.Stored) < 0;

    private Trip? TripOf(object value) =>
        Try(Store, value) is { } stored && Try(Load, stored) is { } loaded ? new Trip(value, stored, loaded) : null;

    // An object without equality of its own, such as a list, can only be told by its stored form.
    private bool LoadsTheSameAgain(Trip trip) =>
        TripOf(trip.Loaded) is { } again && (AreSame(again.Loaded, trip.Loaded) || AreSame(again.Stored, trip.Stored));

    // An encryption with a random part fails here: it never gives the same stored value twice.
    private bool IsCanonical(Trip trip) =>
        AreSame(Try(Store, trip.Loaded), trip.Stored) && AreSame(Try(Load, trip.Stored), trip.Loaded);

    private bool AllPairs(Func<Trip, Trip, bool> test) => _trips.TrueForAll(a => _trips.TrueForAll(b => test(a, b)));

    private sealed record Trip(object Written, object Stored, object Loaded);
}
