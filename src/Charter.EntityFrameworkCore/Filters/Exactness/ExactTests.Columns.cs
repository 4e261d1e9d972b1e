using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

// Comparisons of one column with another.
internal sealed partial class ExactTests
{
    private SqlTest BetweenColumns(Comparison test)
    {
        var left = scope.ColumnOf(test.Left);
        var right = scope.ColumnOf(test.Right);
        if (InOneForm(test, left, right) is not var (leftView, rightView))
        {
            var names = string.Join(" and ", new[] { left?.Name, right?.Name }.OfType<string>());
            return new(
                test,
                $"{names} cannot be compared as they are stored.",
                "Give both the same column type, and a converter that keeps what the rule compares, or none."
            );
        }

        return new(
            Condition.And(
                new Comparison(test.Comparator, leftView, rightView, test.Origin),
                right is { Converter: null } ? IsNumber(rightView, right, test.Origin) : Condition.True
            )
        );
    }

    /// <summary>The two sides in a form in which SQL compares them as memory does, or null if there is none.</summary>
    private (Value Left, Value Right)? InOneForm(Comparison test, StoredColumn? left, StoredColumn? right)
    {
        var leftInstant = InstantOf(test.Left, left);
        var rightInstant = InstantOf(test.Right, right);
        if (leftInstant is not null || rightInstant is not null)
        {
            return leftInstant?.Type == rightInstant?.Type ? (leftInstant!, rightInstant!) : null;
        }

        // PostgreSQL would read the time without a zone in the zone of the session.
        var mixesZones = left?.Type.Kind is { } leftKind && right?.Type.Kind is { } rightKind && leftKind != rightKind;
        if (mixesZones || IsFloatInJson(left) || IsFloatInJson(right))
        {
            return null;
        }

        if (LoadsAsStored(left) && LoadsAsStored(right))
        {
            return (AsStored(test.Left, left), AsStored(test.Right, right));
        }

        var areBare = test.Left is MemberValue or Variable && test.Right is MemberValue or Variable;
        if (!areBare || left is null || right is null || !left.StoresLike(right))
        {
            return null;
        }

        var keepsEquality = left.Converter!.KeepsEquality && right.Converter!.KeepsEquality;
        if (!keepsEquality || (test.Comparator != Comparator.Equal && !left.Converter.KeepsOrder))
        {
            return null;
        }

        return NeedsExactText(left) || NeedsExactText(right)
            ? (AsStored(test.Left, left), AsStored(test.Right, right))
            : (test.Left, test.Right);
    }

    private static bool LoadsAsStored(StoredColumn? column) => column?.Converter is null or { LoadsUnchanged: true };

    private static bool IsFloatInJson(StoredColumn? column) =>
        column is { IsInJson: true } && column.StoredType == typeof(float);

    private static Value AsStored(Value value, StoredColumn? column) =>
        column?.Converter is null ? value : Unconverted(value, column);

    private Value? InstantOf(Value value, StoredColumn? column)
    {
        if (value is not ShiftValue shift)
        {
            return column is null ? null : ColumnView.Instant(value, column, map.Provider)?.View;
        }

        // Only a view that is itself a time can be moved. Without a view, the column counts as one with a converter.
        var view = InstantOf(shift.Operand, column);
        return view?.Type.Kind == Language.Types.TypeKind.DateTime ? new ShiftValue(view, shift.By) : null;
    }
}
