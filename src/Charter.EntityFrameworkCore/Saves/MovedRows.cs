using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// The rows whose foreign key a save sets, which a cascade may reach by their new values and not by the stored ones.
/// </summary>
internal sealed class MovedRows(IList<IUpdateEntry> entries, RowInterpreter interpreter, TrackedRows tracked)
{
    /// <summary>
    /// The primary keys of the rows that come to point at the deleted ones, and of those that get away in time.
    /// </summary>
    public (List<RowKey> Arriving, List<RowKey> Leaving) Along(CascadeStep step, List<RowKey> deleted)
    {
        var moved = entries.Where(entry => IsMoved(entry, step)).ToList();
        if (moved.Count == 0)
        {
            return ([], []);
        }

        var type = step.Key.PrincipalEntityType;
        var parents = deleted.Select(key => PrimaryKeyOf(type, type.FindPrimaryKey()!, key)).ToHashSet();
        bool Arrives(IUpdateEntry entry) =>
            RowKey.Of(step.Key.Properties, column => NewValue(entry, column)) is { } target
            && parents.Contains(PrimaryKeyOf(type, step.Key.PrincipalKey, target));
        RowKey KeyOf(IUpdateEntry entry) => RowKey.Of(step.Type.FindPrimaryKey()!.Properties, entry.GetCurrentValue)!;

        var leaving = moved.Where(entry => IsWrittenFirst(entry, step.Key));
        return ([.. moved.Where(Arrives).Select(KeyOf)], [.. leaving.Select(KeyOf)]);
    }

    // EF Core knows that order only when the row's own parent is among the deleted entries.
    private bool IsWrittenFirst(IUpdateEntry entry, IForeignKey key) =>
        RowKey.Of(key.Properties, entry.GetOriginalValue) is { } parent
        && tracked.Find(key.PrincipalEntityType, key.PrincipalKey, parent) is { State: EntityState.Deleted };

    // A foreign key that is cleared along with the delete is the very change that a SetNull step is about.
    private static bool IsMoved(IUpdateEntry entry, CascadeStep step) =>
        step.Key.DeclaringEntityType == step.Type
        && step.Type.IsAssignableFrom(entry.EntityType)
        && (
            entry.EntityState == EntityState.Added
            || (entry.EntityState == EntityState.Modified && step.Key.Properties.Any(entry.IsModified))
        )
        && (step.Deletes || step.Key.Properties.All(column => entry.GetCurrentValue(column) is not null));

    private object? NewValue(IUpdateEntry entry, IProperty column) =>
        entry.EntityState == EntityState.Added || column.IsPrimaryKey() || entry.IsModified(column)
            ? entry.GetCurrentValue(column)
            : interpreter.Column(new StoredValues(interpreter).RowOf(entry.ToEntityEntry()), column);

    /// <summary>As the database spells it, since a collation may let several spellings name one row.</summary>
    private RowKey PrimaryKeyOf(IEntityType type, IKey key, RowKey values)
    {
        var primary = type.FindPrimaryKey()!.Properties;
        if (values.Values.Contains(Interpreter.Unknown))
        {
            return values;
        }

        if (tracked.Find(type, key, values) is { State: EntityState.Added } added)
        {
            return RowKey.Current(added, primary)!;
        }

        var row = interpreter.RecordRow(type, key, values);
        return RowKey.Of(primary, column => interpreter.Column(row, column)) ?? values;
    }
}
