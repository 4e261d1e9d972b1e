using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Whether a plan reads nothing but plain values of the record and the user, so that the compiled check can decide it.
/// </summary>
internal sealed class OwnValuesOnly
{
    private readonly bool _isTrue;
    private readonly IProperty[] _foreignKeys;
    private readonly StoredColumn[] _changing;

    public OwnValuesOnly(Plan plan, ModelMap map)
    {
        var values = plan.Condition.Descendants().OfType<Value>().ToList();
        var ofRecord = values.OfType<MemberValue>().Where(member => !member.IsUserOnly).Select(map.PropertyOf);
        var columns = ofRecord.OfType<IProperty>().Distinct().ToList();
        _foreignKeys = [.. columns.Where(property => property.IsForeignKey())];
        _changing = [.. columns.Select(map.ColumnOf).Where(column => column.ChangesValues)];
        _isTrue =
            values.TrueForAll(value => IsPlain(value, map))
            && !plan.Condition.Descendants().Any(node => node is Comparison { Left.Type.Kind: TypeKind.Object });
    }

    /// <summary>Whether the compiled check sees of this record what the database holds, or would hold.</summary>
    public bool CanDecide(object record, ContextBinding binding) =>
        _isTrue && LoadsAsItIs(record) && KeysAgree(record, binding);

    private static bool IsPlain(Value value, ModelMap map)
    {
        if (value is HostValue host && ShadowReads.MemberOf(host) is not null)
        {
            return false;
        }

        // Code that is given the record must see its values as they are stored.
        if (value.IsUserOnly ? map.CodeReads.NavigationsOf(value).Any() : map.CodeReads.Of(value).Count > 0)
        {
            return false;
        }

        if (value is not MemberValue member)
        {
            return true;
        }

        return map.PropertyOf(member) switch
        {
            INavigationBase or IComplexProperty => false,
            IProperty column when column.IsShadowProperty() || map.ColumnOf(column).Type.IsPadded => false,
            _ when member.IsUserOnly => true,
            IProperty column when GeneratedValues.CanBeGenerated(column) || !map.ColumnOf(column).IsIdempotent => false,
            _ => member.Type.Kind is not (TypeKind.Object or TypeKind.Collection),
        };
    }

    private bool LoadsAsItIs(object record)
    {
        foreach (var column in _changing)
        {
            var value = column.Property.DeclaringType.ClrType.IsInstanceOfType(record)
                ? TrackedRows.Field(record, column.Property)
                : null;
            if (!Equals(column.AsLoaded(value), value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>False when a reference may have changed while its foreign key has not followed yet.</summary>
    private bool KeysAgree(object record, ContextBinding binding)
    {
        if (_foreignKeys.Length == 0)
        {
            return true;
        }

        if (binding.Map.EntityOf(record.GetType()) is not null && binding.Tracked.EntryOf(record) is { } entry)
        {
            return entry.State == EntityState.Unchanged;
        }

        return Array.TrueForAll(_foreignKeys, key =>
            key.DeclaringType.ClrType.IsInstanceOfType(record) && Conventions.IsSet(TrackedRows.Field(record, key))
        );
    }
}
