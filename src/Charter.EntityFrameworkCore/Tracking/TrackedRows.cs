using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// What a context's change tracker holds, and how far it can be believed. Only a row that a query loaded says what is
/// stored: after <c>Attach</c> or <c>Update</c>, its original values are whatever the caller supplied.
/// </summary>
internal sealed class TrackedRows(DbContext context) : IDisposable
{
    private static readonly ConcurrentDictionary<Type, Finder> Finders = [];

    private ConditionalWeakTable<object, object?>? _unverified;

    /// <summary>
    /// Those of the unverified entities that no query or save of this context has shown to be stored.
    /// </summary>
    private ConditionalWeakTable<object, object?>? _attached;
    private ChangeTracker? _watched;
    private bool _countsStateChanges;

    /// <summary>
    /// The entries that began as new since the last save. The app may yet declare one unchanged, which is to attach it.
    /// </summary>
    private List<EntityEntry>? _added;

    private delegate EntityEntry? Finder(
        DbContext context,
        IEntityType type,
        IReadOnlyList<IProperty> key,
        object[] values
    );

    /// <summary>
    /// Changes whenever a row is tracked or stops being believed, and after <see cref="CountStateChanges"/> also with
    /// its state.
    /// </summary>
    public long Version { get; private set; }

    /// <summary>Reads a member past any lazy loading.</summary>
    public static object? Field(object entity, IPropertyBase member) => member.GetGetter().GetClrValue(entity);

    /// <summary>What each navigation of an entity holds, past any lazy loading.</summary>
    public static IEnumerable<object?> NavigationContents(object entity, IEntityType type) =>
        type.GetNavigations()
            .Concat<INavigationBase>(type.GetSkipNavigations())
            .Where(navigation => !navigation.IsShadowProperty())
            .Select(navigation => Field(entity, navigation));

    /// <summary>
    /// Starts telling loaded rows from attached ones. Whatever is tracked before that was not loaded.
    /// </summary>
    public void Watch()
    {
        if (_watched is null)
        {
            _watched = context.ChangeTracker;
            _watched.Tracked += Note;
            foreach (var entry in Entries())
            {
                MarkUnverified(entry.Entity);
                MarkAttachedUnlessNew(entry);
            }
        }
    }

    /// <summary>
    /// Stops believing what is tracked now, as after a statement that changed rows behind the tracker's back.
    /// </summary>
    public void MarkAllUnverified() => Entries().ForEach(entry => MarkUnverified(entry.Entity));

    public void CountStateChanges()
    {
        if (!_countsStateChanges)
        {
            _countsStateChanges = true;
            _watched!.StateChanged += NoteState;
        }
    }

    public List<EntityEntry> Entries() =>
        Undetected(context, static context => context.ChangeTracker.Entries().ToList());

    /// <summary>
    /// The object's entry with its own changes detected, so that foreign keys and references agree. Null if it is not
    /// tracked.
    /// </summary>
    public EntityEntry? EntryOf(object entity)
    {
        var entry = context.Entry(entity);
        if (entry.State != EntityState.Detached && !context.ChangeTracker.AutoDetectChangesEnabled)
        {
            entry.DetectChanges();
        }

        return entry.State == EntityState.Detached ? null : entry;
    }

    public EntityEntry? Find(IEntityType type, IKey key, RowKey values) =>
        Undetected((context, type, key, values), static state =>
            Finders.GetOrAdd(state.type.ClrType, FinderFor)(
                state.context,
                state.type,
                state.key.Properties,
                state.values.Values
            )
        );

    /// <summary>Whether the entry's original values are those that a query read.</summary>
    public bool IsLoaded(EntityEntry entry)
    {
        foreach (var added in _added ?? [])
        {
            MarkUnverified(added.Entity);
            MarkAttachedUnlessNew(added);
        }

        _added = null;
        return _watched is not null
            && entry.State is not (EntityState.Added or EntityState.Detached)
            && _unverified?.TryGetValue(entry.Entity, out _) != true;
    }

    /// <summary>Whether the context has seen the entry's row in the database, however long ago.</summary>
    public bool WasLoaded(EntityEntry entry) =>
        _watched is not null && _attached?.TryGetValue(entry.Entity, out _) != true;

    /// <summary>Notes that the rows which are still new are about to be stored as they are.</summary>
    public void Saving()
    {
        foreach (var entry in _added ?? [])
        {
            MarkAttachedUnlessNew(entry);
        }

        _added = null;
    }

    /// <summary>The entry itself, or for an owned one the entry of the row that owns it, if that is tracked.</summary>
    public EntityEntry? OwnerOf(EntityEntry entry)
    {
        if (entry.Metadata.FindOwnership() is not { } ownership)
        {
            return entry;
        }

        var key = RowKey.Current(entry, ownership.Properties);
        return key is not null && FindOwner(ownership, key) is { } owner ? OwnerOf(owner) : null;
    }

    /// <summary>An object's key, or null while it has none.</summary>
    public RowKey? KeyOf(object entity, IEntityType type)
    {
        var key = type.FindPrimaryKey()!.Properties;
        var entry = key.Any(part => part.IsShadowProperty()) ? EntryOf(entity) : null;
        var isSet = key.All(part =>
            part.IsShadowProperty()
                ? entry is not null
                : part.ValueGenerated == ValueGenerated.Never || !part.GetGetter().HasSentinelValue(entity)
        );
        return isSet
            ? RowKey.Of(key, part => part.IsShadowProperty() ? entry!.Property(part).CurrentValue : Field(entity, part))
            : null;
    }

    /// <summary>
    /// A mapped value of an object that is not tracked. A foreign key that is not set is taken from its reference.
    /// </summary>
    public static object? Untracked(object entity, IProperty property)
    {
        var own = property.IsShadowProperty() ? null : Field(entity, property);
        if (Conventions.IsSet(own) || !property.IsForeignKey())
        {
            return own;
        }

        foreach (var key in property.GetContainingForeignKeys())
        {
            if (
                key.DependentToPrincipal is { } reference
                && reference.DeclaringType.ClrType.IsInstanceOfType(entity)
                && Field(entity, reference) is { } principal
                && principal != entity
            )
            {
                return Untracked(principal, key.PrincipalKey.Properties[key.Properties.ToList().IndexOf(property)]);
            }
        }

        return own;
    }

    public void Dispose()
    {
        _watched?.Tracked -= Note;
        _watched?.StateChanged -= NoteState;
    }

    // An owned type has no set to look in.
    private EntityEntry? FindOwner(IForeignKey ownership, RowKey key)
    {
        var type = ownership.PrincipalEntityType;
        if (!type.IsOwned())
        {
            return Find(type, ownership.PrincipalKey, key);
        }

        return Entries()
            .Find(entry =>
                entry.Metadata == type && key.Equals(RowKey.Current(entry, ownership.PrincipalKey.Properties))
            );
    }

    private void Note(object? sender, EntityTrackedEventArgs e)
    {
        Version++;
        if (e.FromQuery)
        {
            return;
        }

        if (e.Entry.State == EntityState.Added)
        {
            (_added ??= []).Add(e.Entry);
        }
        else
        {
            MarkAttachedUnlessNew(e.Entry);
        }
    }

    private void MarkAttachedUnlessNew(EntityEntry entry)
    {
        if (entry.State != EntityState.Added)
        {
            MarkUnverified(entry.Entity);
            (_attached ??= []).TryAdd(entry.Entity, null);
        }
    }

    private void NoteState(object? sender, EntityStateChangedEventArgs e) => Version++;

    private void MarkUnverified(object entity)
    {
        Version++;
        (_unverified ??= []).TryAdd(entity, null);
    }

    // Detecting changes looks at every tracked object.
    private T Undetected<TState, T>(TState state, Func<TState, T> read)
    {
        var tracker = context.ChangeTracker;
        var detects = tracker.AutoDetectChangesEnabled;
        tracker.AutoDetectChangesEnabled = false;
        try
        {
            return read(state);
        }
        finally
        {
            tracker.AutoDetectChangesEnabled = detects;
        }
    }

    private static Finder FinderFor(Type type) =>
        typeof(TrackedRows)
            .GetMethod(nameof(FindIn), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(type)
            .CreateDelegate<Finder>();

    private static EntityEntry<T>? FindIn<T>(
        DbContext context,
        IEntityType type,
        IReadOnlyList<IProperty> key,
        object[] values
    )
        where T : class =>
        (type.HasSharedClrType ? context.Set<T>(type.Name) : context.Set<T>()).Local.FindEntry(key, values);
}
