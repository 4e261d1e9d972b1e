using System.Collections;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Tracking;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// The members that EF Core writes with any update of a row, although the change tracker does not call them modified.
/// </summary>
internal sealed class UnmarkedWrites
{
    private static readonly ConditionalWeakTable<IEntityType, UnmarkedWrites?> Known = [];

    /// <summary>An owned collection in a JSON column is written whenever it is empty in memory.</summary>
    private readonly INavigation[] _jsonCollections;

    /// <summary>A stored procedure is handed every column.</summary>
    private readonly IPropertyBase[] _arguments;

    private UnmarkedWrites(IEntityType type)
    {
        _jsonCollections =
        [
            .. type.GetNavigations()
                .Where(navigation => navigation.IsCollection && navigation.TargetEntityType.IsMappedToJson()),
        ];
        _arguments = type.GetAllBaseTypesInclusive().All(level => level.GetUpdateStoredProcedure() is null)
            ? []
            :
            [
                .. type.GetProperties().Where(property => property.GetAfterSaveBehavior() == PropertySaveBehavior.Save),
                .. type.GetComplexProperties(),
            ];
    }

    /// <summary>Null for a type that has none.</summary>
    public static UnmarkedWrites? Of(IEntityType type) => Known.GetValue(type, static type =>
        {
            var writes = new UnmarkedWrites(type);
            return writes._jsonCollections.Length + writes._arguments.Length > 0 ? writes : null;
        });

    public void AddTo(RowChange change)
    {
        if (change.State is EntityState.Modified or EntityState.Unchanged)
        {
            change.Written.UnionWith(_arguments);
            change.Written.UnionWith(
                _jsonCollections.Where(navigation =>
                    TrackedRows.Field(change.Entry!.Entity, navigation) is IEnumerable items
                    && !items.Cast<object>().Any()
                )
            );
        }
    }
}
