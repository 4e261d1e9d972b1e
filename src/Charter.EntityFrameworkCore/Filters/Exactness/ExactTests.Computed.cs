using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Filters;

// Tests that compute with a column: text tests, and sums of time.
internal sealed partial class ExactTests
{
    // It is no character, so it can stand where the user's text has one that the database cannot take.
    private const char NotStorable = '\uFFFF';

    private static readonly ClrType Ticks = ClrType.Of(typeof(long));

    private static object TicksOf(object time) => TimeResolution.TicksOf(time);

    private SqlTest TextMatch(TextTest test)
    {
        StoredColumn?[] columns = [scope.ColumnOf(test.Text), scope.ColumnOf(test.Part)];
        if (columns.FirstOrDefault(column => !LoadsAsStored(column)) is { } converted)
        {
            return new(test, $"{converted.Name} has a converter, so SQL cannot search its text.", StoreComparably);
        }

        var type = (columns[0] ?? columns[1])?.Type;
        object Searchable(object text) =>
            type?.CanHold(text) == false
                ? string.Concat(((string)text).Replace('\0', NotStorable).EnumerateRunes())
                : text;

        var text = test.Text.IsUserOnly
            ? DerivedValue.Of(test.Text, test.Text.Type, Searchable, false)
            : AsStored(test.Text, columns[0]);
        var part = test.Part.IsUserOnly
            ? DerivedValue.Of(test.Part, test.Part.Type, wanted => type?.CanHold(wanted) == false ? null : wanted, true)
            : AsStored(test.Part, columns[1]);
        return new(part is null ? Condition.False : new TextTest(test.Operator, text!, part, test.Origin));
    }

    /// <summary>
    /// A database's own arithmetic of time rounds, overflows, or counts days by the session's time zone. So the test is
    /// made on ticks.
    /// </summary>
    private SqlTest InTicks(Test test)
    {
        var sides = test.Children.OfType<Value>().Select(InTicks).ToList();
        switch (test, sides)
        {
            case (Comparison comparison, [{ } left, { } right]):
                return new(new Comparison(comparison.Comparator, left, right, test.Origin));
            case (Present, [{ } sum]):
                return new(new Present(sum, test.Origin));
            case (OneOf, _) when !sides.Contains(null):
                return new(new OneOf(sides[0]!, [.. sides.Skip(1).Cast<Constant>()], test.Origin));
            case (InSet set, [{ } sum, _]):
                return new(InForm(set, sum, TicksOf, canBeMissing: false));
            default:
                return new(
                    test,
                    "SQL cannot add these times exactly as they are stored.",
                    "Store the sum in a column of its own, and test that."
                );
        }
    }

    private Value? InTicks(Value value)
    {
        switch (value)
        {
            case { IsUserOnly: true }:
                return DerivedValue.Of(value, Ticks, TicksOf, canBeMissing: false);
            case DateSum sum:
                return InTicks(sum.Date) is { } date && InTicks(sum.Duration) is { } length
                    ? new TickSum(date, length, sum.IsSubtracted)
                    : null;
            case ShiftValue shift:
                return InTicks(shift.Operand) is { } start
                    ? new TickSum(start, new Constant(shift.By.Ticks, Ticks), false)
                    : null;
            default:
                return scope.ColumnOf(value) is { } column ? ColumnView.Ticks(value, column, map.Provider) : null;
        }
    }
}
