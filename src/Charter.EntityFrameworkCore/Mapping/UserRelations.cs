using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// The relations of the user, and of any entity that the user object holds, may not be loaded, and a filter may run no
/// query. So a test reads them from that entity's row.
/// </summary>
/// <param name="map">The model.</param>
/// <param name="rowOf">Gives the stored row of such an entity.</param>
/// <param name="finish">Finishes a test that now reads a row.</param>
internal sealed class UserRelations(ModelMap map, Func<Value, StoredValue> rowOf, Func<Test, Condition> finish)
{
    public bool AreReadBy(Value value) =>
        value.Descendants().OfType<MemberValue>().Any(member => IsStoredWith(member, []));

    public Condition FromStoredRows(Test test) => FromStoredRows(test, []);

    private static bool IsHeld(Value value, Variable[] held) =>
        Array.TrueForAll(value.Free, free => Array.Exists(held, variable => variable.Index == free.Index));

    /// <param name="condition">The condition.</param>
    /// <param name="held">The variables that stand for objects which the user object holds.</param>
    private Condition FromStoredRows(Condition condition, Variable[] held)
    {
        if (condition is not Test test)
        {
            return condition.Map(operand => FromStoredRows(operand, held), value => value);
        }

        if (Subquery.Innermost(test, member => IsStoredWith(member, held)) is { Target: var entity })
        {
            Value? FromRow(Value value, Variable row) =>
                value is MemberValue member && member.Target.Equals(entity) && IsStoredWith(member, held)
                    ? new MemberValue(row, member.Member)
                    : null;

            return Subquery.Around(
                test,
                rowOf(entity),
                rest => held.Length == 0 ? finish(rest) : FromStoredRows(rest, held),
                FromRow
            );
        }

        if (test is not Exists exists)
        {
            return test;
        }

        // Bodies are finished already, but for what this loop's variable, or an outer one, turns out to hold.
        var inner = IsHeld(exists.Source, held) ? [.. held, exists.Variable] : held;
        return inner.Length == 0
            ? test
            : Exists.Create(exists.Source, exists.Variable, FromStoredRows(exists.Body, inner), exists.Origin);
    }

    private bool IsStoredWith(MemberValue value, Variable[] held)
    {
        if (!IsHeld(value.Target, held) || map.EntityOf(value.Target.Type) is null)
        {
            return false;
        }

        var isShadow = map.PropertyOf(value) is IProperty column && column.IsShadowProperty() && !column.IsPrimaryKey();
        return isShadow || map.RelationOf(value) is not null;
    }
}
