using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>A test as SQL must make it.</summary>
/// <param name="Condition">What to write. With a fault it is the test as it stands.</param>
/// <param name="Fault">Why SQL may give another answer than the check, as a sentence. Null when it cannot.</param>
/// <param name="Remedy">What to do about the fault.</param>
internal sealed record SqlTest(Condition Condition, string? Fault = null, string? Remedy = null);

/// <summary>
/// Rewrites a test of what loads into one of what is stored, with the same answer for every row. This part has the
/// tests against parameters.
/// </summary>
internal sealed partial class ExactTests(ModelMap map, ColumnScope scope)
{
    private const string StoreComparably =
        "Store it in a form that keeps what the rule compares, or add such a column for the rule to read.";

    public SqlTest Rewrite(Test test)
    {
        var sides = test.Children.OfType<Value>().Where(value => !value.IsUserOnly).ToList();
        var hasSum = sides.Exists(side => side.Has<DateSum>());
        if (test is Exists or Recursion or RecursiveCall || (test is Present && !hasSum) || sides.Count == 0)
        {
            return new(test);
        }

        if (sides.Select(scope.ColumnOf).FirstOrDefault(column => column?.Type.Fault is not null) is { } faulty)
        {
            return new(test, $"{faulty.Name} {faulty.Type.Fault}.", "Give the column a plain type of its kind.");
        }

        if (test is TextTest match)
        {
            return TextMatch(match);
        }

        // SQLite holds a length of time as text, which is in another order.
        var ordersDuration = test is Comparison { Comparator: not Comparator.Equal, Left.Type.Kind: TypeKind.Duration };
        if (
            hasSum
            || (
                ordersDuration
                && map.Provider == Providers.Sqlite
                && sides.TrueForAll(side => scope.ColumnOf(side) is { Converter: null })
            )
        )
        {
            return InTicks(test);
        }

        if (test is Comparison comparison && sides.Count == 2)
        {
            return BetweenColumns(comparison);
        }

        if (scope.ColumnOf(sides[0]) is not { } stored)
        {
            return new(test);
        }

        var exact = test switch
        {
            Comparison { Comparator: not Comparator.Equal } order => Order(order, stored),
            _ => Equality(test, sides[0], stored),
        };
        return exact is null ? new(test, $"{stored.Name} {WhatIsLost(test, stored)}.", StoreComparably) : new(exact);
    }

    private static string WhatIsLost(Test test, StoredColumn column) =>
        test switch
        {
            _ when column.StoredType == typeof(float) =>
                "is stored as a float, which SQL cannot match exactly in this test",
            Comparison { Comparator: not Comparator.Equal } =>
                "has a converter whose stored values are in another order",
            _ => "has a converter that does not store equal values in one way, as with encryption",
        };

    private static Value WithoutWidening(Value value) =>
        value is ConvertValue { Type.Kind: TypeKind.Number } widening ? widening.Operand : value;

    /// <summary>
    /// The test with another form of the column, and each parameter turned to match. Null drops a parameter.
    /// </summary>
    private static Condition InForm(Test test, Value view, Func<object, object?> form, bool canBeMissing = true)
    {
        Value? Turned(Value parameter) => DerivedValue.Of(parameter, view.Type, form, canBeMissing);

        switch (test)
        {
            case InSet set:
                return new InSet(
                    view,
                    ((SetValue)set.Set).Select(element => new DerivedValue(element, view.Type, form, canBeMissing)),
                    test.Origin
                );
            case OneOf oneOf:
                List<Constant> options = [.. oneOf.Options.Select(Turned).OfType<Constant>()];
                return options.Count == 0 ? Condition.False : new OneOf(view, options, test.Origin);
            default:
                var comparison = (Comparison)test;
                var left = comparison.Left.IsUserOnly ? Turned(comparison.Left) : view;
                var right = comparison.Right.IsUserOnly ? Turned(comparison.Right) : view;
                return left is null || right is null
                    ? Condition.False
                    : new Comparison(comparison.Comparator, left, right, test.Origin);
        }
    }

    /// <summary>Only rounding up keeps the answer of `column &lt; bound` and of `bound &lt;= column`.</summary>
    private static bool RoundsUp(Comparison order) => (order.Comparator == Comparator.Less) != order.Left.IsUserOnly;

    /// <summary>
    /// An ordering against a value that the column may not hold. No row lies between that value and the nearest one
    /// that it can hold, so only a row with just that value needs an answer of its own.
    /// </summary>
    private static Condition AgainstNearest(Comparison order, StoredColumn column)
    {
        var isUpperBound = order.Right.IsUserOnly;
        var value = isUpperBound ? order.Left : order.Right;
        var bound = isUpperBound ? order.Right : order.Left;
        var nearest = new DerivedValue(bound, bound.Type, column.Nearest, canBeMissing: false);

        Comparison Ordered(Comparator comparator, Value own, Value limit) =>
            isUpperBound ? new(comparator, own, limit, order.Origin) : new(comparator, limit, own, order.Origin);

        var isNearest = new Comparison(Comparator.Equal, value, nearest, order.Origin);
        var nearestPasses = Ordered(order.Comparator, nearest, bound);
        return Condition.And(
            Ordered(Comparator.LessOrEqual, value, nearest),
            Condition.Or(Condition.Not(isNearest), nearestPasses)
        );
    }

    private Condition? Equality(Test test, Value value, StoredColumn column)
    {
        if (ColumnView.Instant(value, column, map.Provider) is var (instant, form))
        {
            return InForm(test, instant, form, canBeMissing: false);
        }

        var isWidened = value is ConvertValue;
        var isFloat = column.StoredType == typeof(float);
        var isOneToOne = !isFloat && column.Converter is null or { KeepsEquality: true };
        if ((isWidened || !isOneToOne) && test is not InSet && StoredRange.Of(column) is { } range)
        {
            return test is OneOf oneOf
                ? Condition.Or(
                    oneOf.Options.Select(option =>
                        InRange(new Comparison(Comparator.Equal, value, option, test.Origin), column, range)
                    )
                )
                : InRange((Comparison)test, column, range);
        }

        return column.Converter switch
        {
            null or { KeepsEquality: true } when isFloat => FloatInSet(test, value, column),
            null when isWidened => test,
            null => HasValuesItCannotHold(column) ? InForm(test, value, column.ExactlyStored) : test,
            _ when isWidened => null,
            { LoadsUnchanged: true } => InForm(test, Unconverted(value, column), parameter => Held(parameter, column)),
            { KeepsEquality: false } => null,
            _ when !column.ChangesValues && !NeedsExactText(column) => test,
            _ => InForm(test, Unconverted(value, column), column.ExactlyStored),
        };
    }

    private Condition? Order(Comparison order, StoredColumn column)
    {
        var value = order.Left.IsUserOnly ? order.Right : order.Left;
        if (ColumnView.Instant(value, column, map.Provider) is var (instant, form))
        {
            return InForm(order, instant, form, canBeMissing: false);
        }

        if (StoredRange.Of(column) is { } range)
        {
            return InRange(order, column, range);
        }

        if (column.Converter is { LoadsUnchanged: false } converter)
        {
            return converter is { KeepsOrder: true, KeepsEquality: true } && value is not ConvertValue
                ? AgainstNearest(order, column)
                : null;
        }

        var view = column.Converter is null ? value : Unconverted(value, column);
        if (column.Type.Resolution is { } resolution)
        {
            return InForm(order, view, RoundsUp(order) ? resolution.Ceiling : resolution.Floor, canBeMissing: false);
        }

        if (column.Type.RoundsParameters && value is not ConvertValue)
        {
            return column.Converter is null ? AgainstNearest(order, column) : null;
        }

        if (ClrType.TypeOf(value.Type) == typeof(double))
        {
            return Condition.And(
                InForm(order, view, number => Held(number, column)),
                IsNumber(view, column, order.Origin)
            );
        }

        return order.Map(condition => condition, side => side.IsUserOnly ? side : view);
    }

    private Condition InRange(Comparison test, StoredColumn column, StoredRange range)
    {
        var isOnLeft = test.Right.IsUserOnly;
        var value = isOnLeft ? test.Left : test.Right;
        var parameter = isOnLeft ? test.Right : test.Left;
        var stored = ColumnView.Unconverted(WithoutWidening(value), column, range.Type);
        var comparator = test.Comparator == Comparator.Equal ? Comparator.LessOrEqual : test.Comparator;
        object AsCompared(object loaded) => Scalars.Convert(loaded, ClrType.TypeOf(value.Type))!;

        List<Condition> ends = [];
        if (isOnLeft || test.Comparator == Comparator.Equal)
        {
            var last = new DerivedValue(parameter, stored.Type, bound =>
                range.Last(loaded => Scalars.Compare(comparator, AsCompared(loaded), bound))
            );
            ends.Add(new Comparison(Comparator.LessOrEqual, stored, last, test.Origin));
        }

        if (!isOnLeft || test.Comparator == Comparator.Equal)
        {
            var first = new DerivedValue(parameter, stored.Type, bound =>
                range.First(loaded => Scalars.Compare(comparator, bound, AsCompared(loaded)))
            );
            ends.Add(new Comparison(Comparator.LessOrEqual, first, stored, test.Origin));
            ends.Add(IsNumber(stored, column, test.Origin));
        }

        return Condition.And(ends);
    }

    // In JSON a float stands as its shortest decimal, which is another double than the float itself.
    private static Condition? FloatInSet(Test test, Value value, StoredColumn column)
    {
        if (column.IsInJson || (value is ConvertValue && column.Converter is not null))
        {
            return null;
        }

        object? AsDouble(object number) =>
            (value is ConvertValue ? Held(number, column) : column.ExactlyStored(number)) switch
            {
                float single => (double)single,
                var other => other,
            };

        return InForm(test, ColumnView.Unconverted(WithoutWidening(value), column, typeof(double)), AsDouble);
    }

    private static object? Held(object value, StoredColumn column)
    {
        var isRounded = column.Type.RoundsParameters && !column.Type.Change!(value).Equals(value);
        return column.Type.CanHold(value) && !isRounded ? value : null;
    }

    private static bool HasValuesItCannotHold(StoredColumn column) =>
        column.ValueType == typeof(string) || column.ValueType == typeof(double) || column.Type.RoundsParameters;

    private static Value Unconverted(Value value, StoredColumn column) =>
        value switch
        {
            ConvertValue or UnpaddedValue or ShiftValue => value.Map(operand => Unconverted(operand, column)),
            _ => ColumnView.Unconverted(value, column, column.StoredType),
        };

    // The names of an enum differ in more than case, and a Guid has one spelling.
    private bool NeedsExactText(StoredColumn column) =>
        column.StoredType == typeof(string) && !column.ValueType.IsEnum && map.Text.IsNeeded(column);

    /// <summary>
    /// PostgreSQL takes NaN for the greatest number. In memory it is not less or greater than anything.
    /// </summary>
    private Condition IsNumber(Value value, StoredColumn column, Origin? origin)
    {
        if (
            map.Provider != Providers.Npgsql
            || (column.StoredType != typeof(double) && column.StoredType != typeof(float))
        )
        {
            return Condition.True;
        }

        var infinity = Scalars.Convert(double.PositiveInfinity, ClrType.TypeOf(value.Type))!;
        return new Comparison(Comparator.LessOrEqual, value, new Constant(infinity, value.Type), origin);
    }
}
