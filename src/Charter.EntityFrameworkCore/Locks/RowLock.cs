using Charter.EntityFrameworkCore.Tracking;

namespace Charter.EntityFrameworkCore.Locks;

/// <summary>What will be done to a row that is locked, from the weakest lock to the strongest.</summary>
internal enum LockPurpose
{
    /// <summary>It is checked for a change to its owned or link rows, and is not written itself.</summary>
    Check,
    Update,

    /// <summary>Its lock also keeps others from pointing a foreign key at it.</summary>
    Delete,
}

/// <summary>A row that must not change between its check and its write.</summary>
internal sealed record RowLock(IEntityType Type, IKey Key, RowKey Values, LockPurpose Purpose)
{
    /// <summary>The tables that may hold a part of the row.</summary>
    public IEnumerable<ITable> Tables =>
        Type.GetDerivedTypesInclusive()
            .SelectMany(type => type.GetTableMappings())
            .Select(mapping => mapping.Table)
            .Where(table => Key.Properties.All(part => table.FindColumn(part) is not null))
            .Distinct();
}

/// <summary>The rows of one table that one statement locks.</summary>
internal sealed record TableLock(ITable Table, IKey Key, LockPurpose Purpose, List<RowLock> Rows);
