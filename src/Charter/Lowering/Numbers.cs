using System.Globalization;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.Lowering;

/// <summary>
/// Compares numbers of different types by value, converting the parameter and not the column wherever that is exact.
/// </summary>
internal static class Numbers
{
    public static Condition Compare(Comparator comparator, Value left, Value right, Origin? origin)
    {
        var (a, b) = (ClrType.TypeOf(left.Type), ClrType.TypeOf(right.Type));
        if (a == b)
        {
            return new Comparison(comparator, left, right, origin);
        }

        if (left is Constant || right is Constant)
        {
            return right is Constant constant
                ? WithConstant(comparator, left, constant, isUpper: true, origin)
                : WithConstant(comparator, right, (Constant)left, isUpper: false, origin);
        }

        // What does not fit the column's type equals none of its values, and converts to a missing one.
        if (comparator == Comparator.Equal && right.IsUserOnly && Scalars.IsInteger(a))
        {
            return new Comparison(comparator, left, As(right, a), origin);
        }

        var common = CommonType(a, b);
        left = As(left, common);
        right = As(right, common);

        // SQLite keeps decimals as text, where 5 is not 5.0, but orders them by value.
        return comparator == Comparator.Equal && common == typeof(decimal)
            ? Condition.And(
                new Comparison(Comparator.LessOrEqual, left, right, origin),
                new Comparison(Comparator.LessOrEqual, right, left, origin)
            )
            : new Comparison(comparator, left, right, origin);
    }

    private static Type CommonType(Type a, Type b)
    {
        bool Either(Type type) => a == type || b == type;

        if (Either(typeof(double)) || Either(typeof(float)))
        {
            return typeof(double);
        }

        if (Either(typeof(decimal)) || Either(typeof(ulong)))
        {
            return typeof(decimal);
        }

        return Either(typeof(long)) || Either(typeof(uint)) ? typeof(long) : typeof(int);
    }

    private static Value As(Value value, Type type) =>
        ClrType.TypeOf(value.Type) == type ? value : new ConvertValue(value, ClrType.Of(type));

    private static Condition WithConstant(
        Comparator comparator,
        Value value,
        Constant constant,
        bool isUpper,
        Origin? origin
    )
    {
        var type = ClrType.TypeOf(value.Type);
        var content = Scalars.Convert(constant.Content, type);
        if (
            content is null
            && comparator != Comparator.Equal
            && Scalars.Convert(constant.Content, typeof(decimal)) is decimal exact
        )
        {
            // Between integers, `x < 2.5` is `x <= 2`.
            content = Scalars.Convert(isUpper ? decimal.Floor(exact) : decimal.Ceiling(exact), type);
            comparator = Comparator.LessOrEqual;
        }

        if (content is null)
        {
            var size = Convert.ToDouble(constant.Content, CultureInfo.InvariantCulture);
            return comparator != Comparator.Equal && (isUpper ? size > 0 : size < 0)
                ? new Present(value, origin)
                : Condition.False;
        }

        var bound = new Constant(content, ClrType.Of(type));
        return isUpper
            ? new Comparison(comparator, value, bound, origin)
            : new Comparison(comparator, bound, value, origin);
    }
}
