using Charter.Checks;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// Values that the database fills in as it writes. A rule must see the value that will be stored, and where that cannot
/// be known, the change passes only if it would with any value.
/// </summary>
internal static class GeneratedValues
{
    public static bool IsComputed(IProperty property) => property.GetComputedColumnSql() is not null;

    public static bool CanBeGenerated(IProperty property) =>
        (property.ValueGenerated != ValueGenerated.Never || IsLeftOut(property)) && !property.IsKey();

    /// <summary>What an insert would store for a column that has this value in memory.</summary>
    public static object? OnInsert(IProperty property, object? value)
    {
        if (!CanBeGenerated(property))
        {
            return value;
        }

        if (IsComputed(property))
        {
            return Interpreter.Unknown;
        }

        var isWritten = !Equals(value, property.Sentinel) && !IsLeftOut(property);
        if (isWritten)
        {
            return value;
        }

        if (!property.TryGetDefaultValue(out var constant))
        {
            return Interpreter.Unknown;
        }

        return constant is DBNull ? null : constant;
    }

    private static bool IsLeftOut(IProperty property) =>
        property.GetBeforeSaveBehavior() == PropertySaveBehavior.Ignore;
}
