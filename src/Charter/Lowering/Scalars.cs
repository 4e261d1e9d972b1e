using System.Globalization;
using Charter.Language.Binding;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Lowering;

/// <summary>Conversion, shifting and comparison of boxed values.</summary>
internal static class Scalars
{
    public static bool IsInteger(Type type) =>
        !type.IsEnum && Type.GetTypeCode(type) is >= TypeCode.SByte and <= TypeCode.UInt64;

    /// <summary>The value as <paramref name="type"/>, or null when it is not one.</summary>
    public static object? Convert(object value, Type type) =>
        value switch
        {
            _ when type.IsInstanceOfType(value) => value,
            string text
                when type == typeof(int)
                    && int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var id) => id,
            string text => Parse(text, type),
            DateTimeOffset instant when type == typeof(DateTime) => instant.UtcDateTime,
            DateTimeOffset instant when type == typeof(DateOnly) => DateOnly.FromDateTime(instant.UtcDateTime),
            TimeSpan time when type == typeof(TimeOnly) => TimeOnly.FromTimeSpan(time),
            _ when type.IsEnum => IsInteger(value.GetType()) ? Enum.ToObject(type, value) : null,
            _ => ClrType.Of(type).Kind == TypeKind.Number && ClrType.Of(value.GetType()).Kind == TypeKind.Number
                ? Number(value, type)
                : null,
        };

    public static object Clock(DateTimeOffset now, bool isToday, Type type) =>
        Convert(isToday ? new DateTimeOffset(now.UtcDateTime.Date, TimeSpan.Zero) : now, type)!;

    /// <summary>
    /// Moves a date. It stops at the ends of the calendar, since apps use those to mean "always" and "never".
    /// </summary>
    public static object Shift(object value, TimeSpan by) =>
        value switch
        {
            DateTime time => new DateTime(Math.Clamp(time.Ticks + by.Ticks, 0, DateTime.MaxValue.Ticks), time.Kind),
            DateTimeOffset instant => new DateTimeOffset(
                Math.Clamp(instant.UtcTicks + by.Ticks, 0, DateTime.MaxValue.Ticks),
                TimeSpan.Zero
            ),
            _ => DateOnly.FromDayNumber(
                Math.Clamp(((DateOnly)value).DayNumber + by.Days, 0, DateOnly.MaxValue.DayNumber)
            ),
        };

    /// <summary>Compares two values of one type.</summary>
    public static bool Compare(Comparator comparator, object left, object right) =>
        left is not (double.NaN or float.NaN)
        && right is not (double.NaN or float.NaN)
        && comparator switch
        {
            Comparator.Equal => left is string || left.GetType().IsValueType
                ? left.Equals(right)
                : Conventions.AreSame(left, right),
            Comparator.Less => ((IComparable)left).CompareTo(right) < 0,
            _ => ((IComparable)left).CompareTo(right) <= 0,
        };

    private static object? Number(object value, Type type)
    {
        try
        {
            var converted = System.Convert.ChangeType(value, type, CultureInfo.InvariantCulture);
            if (!IsInteger(type))
            {
                return converted;
            }

            var back = System.Convert.ChangeType(converted, value.GetType(), CultureInfo.InvariantCulture);
            return back.Equals(value) ? converted : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    private static decimal? ParseNumber(string text)
    {
        const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint;
        return decimal.TryParse(text, Plain, CultureInfo.InvariantCulture, out var number) ? number : null;
    }

    private static object? ParseTypedId(string text, Type type) =>
        TypedIdFactory.For(type) is { } ids && Convert(text, ids.ValueType) is { } value ? ids.Create(value) : null;

    private static object? Parse(string text, Type type)
    {
        var symbol = ClrType.Of(type);
        var parsed = symbol.Kind switch
        {
            TypeKind.Boolean => bool.TryParse(text, out var truth) ? truth : null,
            TypeKind.Number => ParseNumber(text),
            TypeKind.Object or TypeKind.Struct => ParseTypedId(text, type),
            TypeKind.Collection => null,
            _ => Conversions.Parse(text, symbol),
        };
        return parsed is null ? null : Convert(parsed, type);
    }
}
