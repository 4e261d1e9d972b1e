using System.Collections;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// The way of one property's values into the database and back. A rule means the value that loads. Of a primitive
/// collection, this describes the elements.
/// </summary>
internal sealed class StoredColumn
{
    public StoredColumn(IProperty property, string provider)
    {
        var mapping = property.GetElementType()?.GetTypeMapping() ?? property.GetTypeMapping();
        var converter = mapping.Converter;
        Property = property;
        ValueType = (property.GetElementType()?.ClrType ?? property.ClrType).Plain();
        IsInJson =
            property.DeclaringType.IsMappedToJson() || (property.IsPrimitiveCollection && provider != Providers.Npgsql);
        ConverterType = converter?.GetType();
        Converter = converter is null || IsPlainEnum(converter) ? null : new ConverterTraits(converter);
        StoredType = (converter?.ProviderClrType ?? ValueType).Plain();
        Type = new ColumnType(provider, (mapping as RelationalTypeMapping)?.StoreType ?? "text", StoredType, IsInJson);

        // Samples cannot cover all texts and numbers, so a converter of those is run on each value.
        var isSampledInFull = ValueType.IsEnum || ValueType == typeof(bool) || !SampleValues.Of(ValueType).Any();
        ChangesValues =
            Type.Change is not null || (Converter is not null && !(Converter.IsLossless && isSampledInFull));
    }

    public IProperty Property { get; }

    /// <summary>The member as a message names it.</summary>
    public string Name => $"{Property.DeclaringType.ClrType.Name}.{Property.Name}";

    /// <summary>The type of the values in memory.</summary>
    public Type ValueType { get; }

    /// <summary>The type of the values that the driver is given.</summary>
    public Type StoredType { get; }

    /// <summary>Null without a converter, and for an enum that is stored as its number.</summary>
    public ConverterTraits? Converter { get; }

    public Type? ConverterType { get; }

    public ColumnType Type { get; }

    public bool IsInJson { get; }

    /// <summary>Whether some values load as others than were written.</summary>
    public bool ChangesValues { get; }

    /// <summary>False when <see cref="AsLoaded"/> must not be given a value that has loaded, as with a hash.</summary>
    public bool IsIdempotent => Converter?.IsIdempotent ?? true;

    /// <summary>
    /// What loads after this value of the property is written. One that cannot be written stays as it is.
    /// </summary>
    public object? AsLoaded(object? value)
    {
        if (value is null || !ChangesValues)
        {
            return value;
        }

        return Property.IsPrimitiveCollection ? ElementsAsLoaded((IEnumerable)value) : OneAsLoaded(value);
    }

    /// <summary>The value nearest to this one that a row can hold.</summary>
    public object? Nearest(object value) => Stored(WithLoadedKind(value)) is { } stored ? Loaded(stored) : null;

    /// <summary>The stored value that loads as exactly this one, or null when there is none.</summary>
    public object? ExactlyStored(object value)
    {
        try
        {
            var stored = Stored(WithLoadedKind(value));
            return stored is not null && Type.CanHold(stored) && ConverterTraits.AreSame(Loaded(stored), value)
                ? stored
                : null;
        }
        catch (Exception error) when (IsRefusalOfValue(error))
        {
            return null;
        }
    }

    /// <summary>Whether equal values have one stored form in both columns.</summary>
    public bool StoresLike(StoredColumn other) =>
        Converter is null || other.Converter is null
            ? Converter == other.Converter
            : Converter.StoresLike(other.Converter);

    // Any other exception, such as that of a key store that is down, says nothing of the value and must surface.
    private static bool IsRefusalOfValue(Exception error) =>
        error is FormatException or OverflowException or ArgumentException;

    private static bool IsPlainEnum(ValueConverter converter) =>
        converter.GetType() is { IsGenericType: true } type
        && type.GetGenericTypeDefinition() == typeof(EnumToNumberConverter<,>);

    // Comparisons ignore the kind, but a converter may shift a time by it.
    private object WithLoadedKind(object value) =>
        value is DateTime time && Converter?.LoadedKind is { } kind ? DateTime.SpecifyKind(time, kind) : value;

    private object? Stored(object value)
    {
        var converted = Converter is null ? value : Converter.Store(value);
        return converted is null || Type.Change is null ? converted : Type.Change(converted);
    }

    private object? Loaded(object stored) => Converter is null ? stored : Converter.Load(stored);

    private object? OneAsLoaded(object value)
    {
        try
        {
            return Stored(value) is { } stored ? Loaded(stored) : null;
        }
        catch (Exception error) when (IsRefusalOfValue(error))
        {
            return value;
        }
    }

    private object ElementsAsLoaded(IEnumerable collection)
    {
        var written = collection.Cast<object?>().ToArray();
        var loaded = Array.ConvertAll(written, element => element is null ? null : OneAsLoaded(element));
        if (loaded.SequenceEqual(written))
        {
            return collection;
        }

        var array = Array.CreateInstance(Property.GetElementType()!.ClrType, loaded.Length);
        loaded.CopyTo(array, 0);
        return collection is Array ? array : CollectionLike(collection, array);
    }

    private object CollectionLike(IEnumerable collection, Array elements)
    {
        var list = Activator.CreateInstance(
            typeof(List<>).MakeGenericType(Property.GetElementType()!.ClrType),
            elements
        )!;
        return Property.ClrType.IsInstanceOfType(list) ? list : Activator.CreateInstance(collection.GetType(), list)!;
    }
}
