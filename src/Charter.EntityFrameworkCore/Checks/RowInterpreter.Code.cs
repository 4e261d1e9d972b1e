using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

// The objects that the app's own code is given: a computed property, a method, or a relation in C#.
internal sealed partial class RowInterpreter
{
    private static readonly ConditionalWeakTable<Condition, StrongBox<bool>> RunsCode = [];

    /// <summary>The code whose arguments are being read.</summary>
    private Value? _code;

    /// <summary>
    /// While a save is decided as <c>Can</c> would decide it: the row, and the app's own object for it.
    /// </summary>
    private (StoredRow Row, object Instance)? _tracked;

    protected override object? Argument(object content, Type parameter)
    {
        if (content is not RelatedRows rows)
        {
            return content is InMemoryRow or StoredRow ? ObjectFor(content, _code, []) : content;
        }

        var elements = Elements(rows)?.ConvertAll(element => ObjectFor(element!, _code, []));
        return elements is null || elements.Contains(Unknown)
            ? Unknown
            : Copies.Collection(parameter, rows.Navigation.TargetEntityType.ClrType, elements.OfType<object>());
    }

    private object? ReadCode(HostValue code)
    {
        var outer = _code;
        _code = code;
        try
        {
            return base.Read(code);
        }
        finally
        {
            _code = outer;
        }
    }

    private object? Unmapped(object row, MemberValue value)
    {
        var instance = ObjectFor(row, value, []);
        if (instance is null || instance == Unknown)
        {
            return instance;
        }

        return value.Type.Element is null ? Get((ClrMember)value.Member, instance) : ReadFromObject(value, instance);
    }

    /// <summary>
    /// Code can read state that is not mapped, which only the app's own object has. So a change that passes on the
    /// stored row is decided once more with that object, and a save never passes where <c>Can</c> refuses.
    /// </summary>
    private bool? HoldsForTrackedObject(Condition lowered, StoredRow row, InMemoryRow? changed)
    {
        if (!RunsCode.GetOrAdd(lowered, static (condition, map) => new(GivesRowToCode(condition, map)), Map).Value)
        {
            return true;
        }

        if (Bound.Tracked.Find(row.Source.Type, row.Source.Key, row.Key) is not { State: not EntityState.Added } entry)
        {
            return true;
        }

        _tracked = (row, entry.Entity);
        try
        {
            return Holds(lowered, row, changed);
        }
        finally
        {
            _tracked = null;
        }
    }

    private static bool GivesRowToCode(Condition condition, ModelMap map) =>
        condition
            .Descendants()
            .Any(node =>
                !node.IsUserOnly
                && (node is HostValue || (node is MemberValue member && map.PropertyOf(member) is null))
            );

    /// <summary>An object for a row, in which all that some code reads is as it is, or will be, stored.</summary>
    /// <param name="row">The row.</param>
    /// <param name="code">The code, or null where only the object's identity matters.</param>
    /// <param name="made">The objects that have been made for this call, so that a cycle ends.</param>
    private object? ObjectFor(object row, Value? code, Dictionary<object, object> made)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (made.TryGetValue(row, out var known))
        {
            return known;
        }

        var instance = row is InMemoryRow inMemory ? InstanceOf(inMemory) : InstanceOf((StoredRow)row);
        if (instance is null || instance == Unknown || code is null)
        {
            return instance;
        }

        var members = Map
            .CodeReads.Of(code)
            .Where(member => member.DeclaringType.ClrType.IsInstanceOfType(instance) && IsSupplied(member, row, code))
            .ToList();
        if (members.Count == 0)
        {
            return instance;
        }

        var copy = Copies.Of(instance);
        made[row] = copy;

        // All are read before any is looked at, so that one round fetches what they lack.
        var contents = members.ConvertAll(member => ContentFor(row, member, code, made));
        if (contents.Contains(Unknown))
        {
            made[row] = Unknown;
            return Unknown;
        }

        foreach (
            var (member, content) in members
                .Zip(contents)
                .Where(pair => pair.Second is not null || pair.First.ClrType.CanBeNull())
        )
        {
            Copies.Set(copy, member, content);
        }

        return copy;
    }

    /// <summary>Whether the object's own content of a member is replaced before code reads it.</summary>
    private bool IsSupplied(IPropertyBase member, object row, Value code)
    {
        if (member is not INavigationBase navigation || navigation.TargetEntityType.IsOwned())
        {
            ThrowIfPartHidesRelation(member, code);
            return row is InMemoryRow { Type: var type } && !type.IsOwned();
        }

        // An object that Charter fetched has no navigations. What the app put into its own, edition 1 leaves there.
        var isAppsOwn = row is InMemoryRow { Written: null } || _tracked is not null;
        return !isAppsOwn || Policy.Refuses(MappingHazards.CodeReadsNavigation(CodeReads.NameOf(code), navigation));
    }

    private void ThrowIfPartHidesRelation(IPropertyBase member, Value code)
    {
        var isBehindPart = member is INavigation { ForeignKey.IsOwnership: true };
        var hidden = isBehindPart
            ? Map.CodeReads.NavigationsOf(code).FirstOrDefault(other => other.DeclaringEntityType.IsOwned())
            : null;
        if (hidden is not null)
        {
            Policy.ThrowOrWarn(MappingHazards.UnloadedForCode(CodeReads.NameOf(code), hidden));
        }
    }

    private object? ContentFor(object row, IPropertyBase member, Value code, Dictionary<object, object> made)
    {
        if (member is not INavigationBase navigation || navigation.TargetEntityType.IsOwned())
        {
            return member is IProperty column ? AsLoaded((InMemoryRow)row, column) : PartOf((InMemoryRow)row, member);
        }

        // Whether the code helps to allow or to deny cannot be told, so no query filter may hide a reference from it.
        var related = Related(row, navigation, isUnfiltered: true);
        if (related is not RelatedRows rows)
        {
            return related is null || related == Unknown ? related : ObjectFor(related, code, made);
        }

        var elements = Elements(rows)?.ConvertAll(element => ObjectFor(element!, code, made));
        var type = navigation.FieldInfo?.FieldType ?? navigation.ClrType;
        return elements is null || elements.Contains(Unknown)
            ? Unknown
            : Copies.Collection(type, navigation.TargetEntityType.ClrType, elements.OfType<object>());
    }

    private object? InstanceOf(StoredRow row)
    {
        var stored = Fetched(row, Fact.Instance);
        if (stored is null || stored == Unknown || _tracked is not var (tracked, instance) || tracked != row)
        {
            return stored;
        }

        var members = ModelMap
            .OwnMembersOf(Map.EntityOf(stored.GetType())!)
            .Where(member => member.DeclaringType.ClrType.IsInstanceOfType(instance));
        return Copies.With(instance, members, member => TrackedRows.Field(stored, member));
    }

    private object? InstanceOf(InMemoryRow row)
    {
        if (row.Written is null)
        {
            return row.Instance;
        }

        // The new values are the stored ones with the written members laid over them.
        var stored = InstanceOf(row.Stored!);
        var written = row.Written.Where(member => member is not ISkipNavigation);
        return stored is null || stored == Unknown
            ? stored
            : Copies.With(stored, written, member => OwnValue(row, member));
    }
}
