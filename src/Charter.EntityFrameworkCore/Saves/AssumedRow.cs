using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// Answers what a check asks of a stored row from the values that the row was loaded with. Those may be stale, so the
/// write must name each of the <see cref="Columns"/> in its condition.
/// </summary>
internal sealed class AssumedRow(StoredRow row, IUpdateEntry entry, ModelMap map)
{
    private static readonly Type[] ExactTypes =
    [
        typeof(bool),
        typeof(short),
        typeof(int),
        typeof(long),
        typeof(Guid),
        typeof(string),
    ];

    public List<IProperty> Columns { get; } = [];

    /// <summary>False when the check asks for more than columns of this row that SQL compares exactly.</summary>
    public bool TryAnswer(FactStore facts)
    {
        if (facts.TakeRequestsOf(row) is not { } asked || !Array.TrueForAll(asked, CanAssume))
        {
            return false;
        }

        // Without an answer to a whole test, the interpreter asks for the values that the test reads.
        row.Found = true;
        row.Add(
            asked,
            Array.ConvertAll(asked, fact => fact is Fact.Column column ? entry.GetOriginalValue(column.Property) : null)
        );
        Columns.AddRange(asked.OfType<Fact.Column>().Select(column => column.Property));
        return true;
    }

    // The original value of a column that is written may be the caller's, as when a form sends it back.
    private bool CanAssume(Fact fact) =>
        fact is Fact.Holds
        || (fact is Fact.Column { Property: var column } && IsExact(column) && !entry.IsModified(column));

    /// <summary>Whether a row that SQL finds equal to the loaded value would load with that very value.</summary>
    private bool IsExact(IProperty property)
    {
        if (
            !property.DeclaringType.IsAssignableFrom(entry.EntityType)
            || property.IsPrimitiveCollection
            || property.GetTypeMapping().Converter is { ConvertsNulls: true }
        )
        {
            return false;
        }

        if (entry.GetOriginalValue(property) is not { } value)
        {
            return true;
        }

        var column = map.ColumnOf(property);
        var isText = column.StoredType == typeof(string);
        return ExactTypes.Contains(column.StoredType)
            && (!isText || (IsPlainText(property) && !map.Text.IsNeeded(column)))
            && Equals(column.AsLoaded(value), value);
    }

    // A string may also stand for JSON or XML, which have no exact comparison.
    private static bool IsPlainText(IProperty property) =>
        property.GetRelationalTypeMapping().StoreTypeNameBase is "text" or "character varying" or "varchar";
}
