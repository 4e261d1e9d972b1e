using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>Where a row is looked up: by which key, and whether the app's query filters apply.</summary>
internal readonly record struct RowSource(IEntityType Type, IKey Key, bool Filtered);

/// <summary>A row as the database has it, with the facts about it that have been fetched.</summary>
internal sealed class StoredRow(RowSource source, RowKey key)
{
    private Fetched? _latest;

    public RowSource Source { get; } = source;

    public RowKey Key { get; } = key;

    /// <summary>Null until the database has been asked.</summary>
    public bool? Found { get; set; }

    public bool TryGet(Fact fact, out object? value)
    {
        for (var fetched = _latest; fetched is not null && Found != false; fetched = fetched.Earlier)
        {
            if (Array.IndexOf(fetched.Facts, fact) is >= 0 and var index)
            {
                value = fetched.Values[index];
                return true;
            }
        }

        value = null;
        return Found == false;
    }

    /// <summary>Adds one query's answers. All its rows share <paramref name="facts"/>.</summary>
    public void Add(Fact[] facts, object?[] values) => _latest = new Fetched(facts, values, _latest);

    private sealed record Fetched(Fact[] Facts, object?[] Values, Fetched? Earlier);
}

/// <summary>A row whose own values are, at least in part, those in memory.</summary>
internal sealed class InMemoryRow(IEntityType type, object? instance, EntityEntry? entry, StoredRow? stored)
{
    public IEntityType Type { get; } = type;

    /// <summary>Null only for a row of which a save changes nothing but links.</summary>
    public object? Instance { get; } = instance;

    /// <summary>Null when the object is not tracked.</summary>
    public EntityEntry? Entry { get; } = entry;

    /// <summary>The row that has its key. Null when it is known to be new.</summary>
    public StoredRow? Stored { get; } = stored;

    /// <summary>
    /// In a save, the members that are written; the rest count as stored, whatever the object claims. Otherwise null.
    /// </summary>
    public HashSet<IPropertyBase>? Written { get; init; }

    /// <summary>In a save, the many-to-many links that come and go.</summary>
    public List<LinkChange>? Links { get; set; }

    public bool IsOwn(IPropertyBase member) => Written?.Contains(member) ?? true;
}

/// <summary>A link to the row with <paramref name="Target"/> as its key is added or removed.</summary>
internal sealed record LinkChange(ISkipNavigation Navigation, RowKey Target, bool IsAdded);

/// <summary>Something to be fetched about a stored row.</summary>
internal abstract record Fact
{
    /// <summary>The exact entity type.</summary>
    public static Fact Type { get; } = new TypeFact();

    /// <summary>The row as an untracked object, for what only the app's code can read.</summary>
    public static Fact Instance { get; } = new InstanceFact();

    internal sealed record TypeFact : Fact;

    internal sealed record InstanceFact : Fact;

    internal sealed record Column(IProperty Property) : Fact;

    /// <summary>Whether a condition holds with the row for the variable at <paramref name="Index"/>.</summary>
    internal sealed record Holds(Condition Condition, int Index) : Fact;

    /// <summary>The keys of the related rows.</summary>
    internal sealed record Related(INavigationBase Navigation) : Fact;

    /// <summary>The keys of the rows of an owned type that belong to it.</summary>
    internal sealed record Owned(IEntityType OwnedType) : Fact;
}
