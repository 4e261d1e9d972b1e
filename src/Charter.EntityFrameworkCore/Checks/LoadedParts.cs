using System.Collections;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>What an owned or complex member will load as, once it has been written.</summary>
internal static class LoadedParts
{
    /// <summary>The content itself where writing would change nothing in it, and otherwise a copy.</summary>
    public static object? Of(IPropertyBase member, object? content, ModelMap map)
    {
        if (content is null)
        {
            return null;
        }

        if (member is IProperty property)
        {
            var column = map.ColumnOf(property);
            return column.IsIdempotent ? column.AsLoaded(content) : content;
        }

        var type = ModelMap.StructureUnder(member)!;
        if (!member.IsCollection)
        {
            return LeavesNoTrace(member, type, content) ? null : OfObject(type, content, map);
        }

        var written = ((IEnumerable)content).OfType<object>().ToList();
        var loaded = written.ConvertAll(element => OfObject(type, element, map));
        return loaded.Zip(written).All(pair => pair.First == pair.Second)
            ? content
            : Copies.Collection(member.ClrType, type.ClrType, loaded);
    }

    private static object OfObject(ITypeBase type, object content, ModelMap map)
    {
        Dictionary<IPropertyBase, object?>? changed = null;
        foreach (var member in ModelMap.OwnMembersOf(type).Where(member => !member.IsShadowProperty()))
        {
            var written = TrackedRows.Field(content, member);
            var loaded = Of(member, written, map);
            if (!ReferenceEquals(loaded, written))
            {
                changed ??= [];
                changed[member] = loaded;
            }
        }

        return changed is null ? content : Copies.With(content, changed.Keys, member => changed[member]);
    }

    /// <summary>An optional owned object in its owner's table whose columns are all null loads as no object.</summary>
    private static bool LeavesNoTrace(IPropertyBase member, ITypeBase type, object content)
    {
        if (member is not INavigation { ForeignKey.IsRequiredDependent: false } navigation || type.IsMappedToJson())
        {
            return false;
        }

        var members = ModelMap.OwnMembersOf(type).Where(part => !part.IsShadowProperty());
        return navigation.TargetEntityType.GetTableName() == navigation.DeclaringEntityType.GetTableName()
            && members.All(part => TrackedRows.Field(content, part) is null);
    }
}
