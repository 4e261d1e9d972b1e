using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.Update;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Copies of tracked objects with the values that they were loaded with. Compiled code compares an object with its
/// copy in a few instructions, where asking the change tracker would allocate. No answer is kept here.
/// </summary>
internal sealed class LoadedCopies(ContextBinding binding)
{
    private Dictionary<object, Loaded>? _copies;
    private IUpdateAdapter? _entries;
    private TrackedRows? _tracked;
    private long _version;

    private IUpdateAdapter Entries =>
        _entries ??= binding.Services.GetRequiredService<IUpdateAdapterFactory>().Create();

    /// <summary>
    /// Null unless a query loaded the object and it is still tracked as unchanged. Each reference of the copy holds
    /// the tracked row that the stored foreign key names.
    /// </summary>
    public object? Of(object entity)
    {
        if (_copies is not null && _version == _tracked!.Version && _copies.TryGetValue(entity, out var known))
        {
            // Clearing the change tracker raises no event.
            return Entries.TryGetEntry(known.Key, known.Values) == known.Entry ? known.Copy : Add(entity);
        }

        return Add(entity);
    }

    public bool IsUntracked(object entity) =>
        binding.Map.EntityOf(entity.GetType()) is null || binding.Tracked.EntryOf(entity) is null;

    private object? Add(object entity)
    {
        if (Load(entity) is not { } loaded)
        {
            return null;
        }

        _tracked ??= binding.Tracked;
        _tracked.CountStateChanges();
        if (_copies is null || _version != _tracked.Version)
        {
            _copies = new(ReferenceEqualityComparer.Instance);
            _version = _tracked.Version;
        }

        _copies[entity] = loaded;
        return loaded.Copy;
    }

    private Loaded? Load(object entity)
    {
        var type = binding.Map.EntityOf(entity.GetType());
        if (
            type?.GetChangeTrackingStrategy() != ChangeTrackingStrategy.Snapshot
            || binding.Tracked.KeyOf(entity, type) is not { } values
        )
        {
            return null;
        }

        var key = type.FindPrimaryKey()!;
        var entry = Entries.TryGetEntry(key, values.Values);
        if (
            entry?.EntityState != EntityState.Unchanged
            || entry.ToEntityEntry() is not { } tracked
            || tracked.Entity != entity
            || !binding.Tracked.IsLoaded(tracked)
        )
        {
            return null;
        }

        var references = entry.EntityType.GetNavigations().Where(navigation => navigation.IsOnDependent);
        IPropertyBase[] members = [.. entry.EntityType.GetProperties(), .. references];
        if (
            members.Any(member => member.FieldInfo is null && !member.IsShadowProperty() && !member.IsIndexerProperty())
        )
        {
            // A setter is the app's code, which must not run for a copy.
            return null;
        }

        var copy = Copies.With(entity, members, member =>
            member is INavigation reference ? Principal(entry, reference) : entry.GetOriginalValue(member)
        );
        return new Loaded(copy, entry, key, values.Values);
    }

    private object? Principal(IUpdateEntry entry, INavigation reference)
    {
        var key = reference.ForeignKey;
        var principal = RowKey.Of(key.Properties, entry.GetOriginalValue) is { } values
            ? Entries.TryGetEntry(key.PrincipalKey, values.Values)?.ToEntityEntry().Entity
            : null;
        return reference.ClrType.IsInstanceOfType(principal) ? principal : null;
    }

    private sealed record Loaded(object Copy, IUpdateEntry Entry, IKey Key, object[] Values);
}
