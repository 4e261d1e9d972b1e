using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>What a save does to one row that may be guarded.</summary>
/// <param name="Type">The type that the row claims to have.</param>
/// <param name="Entry">Null when only links of the row change, and the row itself is not tracked.</param>
/// <param name="Key">The key to find it by. Null for a new row.</param>
internal sealed record RowChange(IEntityType Type, EntityEntry? Entry, (IKey Key, RowKey Values)? Key)
{
    public EntityState State { get; } = Entry?.State ?? EntityState.Unchanged;

    /// <summary>The row's own members that are written.</summary>
    public HashSet<IPropertyBase> Written { get; } = [];

    /// <summary>The changed entries of owned types, each with the member of this row that it lies under.</summary>
    public List<(INavigation Member, IUpdateEntry Entry)> Owned { get; } = [];

    public List<LinkChange> Links { get; } = [];

    /// <summary>
    /// The link rows behind <see cref="Links"/> that exist already, and whose foreign keys the caller could have made
    /// up.
    /// </summary>
    public List<(ISkipNavigation Member, EntityEntry Entry)> StoredLinks { get; } = [];

    /// <summary>The owned and link rows that exist already.</summary>
    public IEnumerable<EntityEntry> StoredParts =>
        Owned
            .Where(owned => owned.Entry.EntityState != EntityState.Added)
            .Select(owned => owned.Entry.ToEntityEntry())
            .Concat(StoredLinks.Select(link => link.Entry));

    /// <summary>The tracked objects of the row and of its <see cref="StoredParts"/>.</summary>
    public IEnumerable<object> Entities =>
        StoredParts.Append(Entry).OfType<EntityEntry>().Select(entry => entry.Entity);

    public static RowChange Of(EntityEntry entry)
    {
        var key = entry.Metadata.FindPrimaryKey()!;
        var values = entry.State == EntityState.Added ? null : RowKey.Original(entry, key.Properties);
        return new RowChange(entry.Metadata, entry, values is null ? null : (key, values));
    }
}

/// <summary>Sorts the entries of a save by the guarded row that each is a change of.</summary>
internal sealed class ChangeSet
{
    private readonly ContextBinding _binding;
    private readonly Dictionary<object, RowChange> _byEntity = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<(IKey, RowKey), RowChange> _untracked = [];
    private readonly Dictionary<(IKey, RowKey), EntityEntry> _deleted = [];
    private readonly HashSet<IKey> _deletedKeys = [];
    private readonly Dictionary<IEntityType, TypeFacts> _types = [];

    public ChangeSet(ContextBinding binding, IList<IUpdateEntry> entries)
    {
        _binding = binding;

        // A row that is deleted and added again under one key reaches the database as one update, and is decided as
        // both.
        var replaced = entries.Select(entry => entry.SharedIdentityEntry).OfType<IUpdateEntry>().ToList();
        Replaced =
        [
            .. entries
                .Where(entry => entry.SharedIdentityEntry is not null)
                .Select(entry => entry.ToEntityEntry().Entity),
        ];
        List<IUpdateEntry> all = replaced.Count == 0 ? [.. entries] : [.. entries.Union(replaced)];
        foreach (
            var entry in all.Where(entry => entry is { EntityState: EntityState.Deleted, SharedIdentityEntry: null })
        )
        {
            foreach (var key in entry.EntityType.GetKeys())
            {
                if (RowKey.Of(key.Properties, entry.GetOriginalValue) is { } values)
                {
                    _deleted[(key, values)] = entry.ToEntityEntry();
                    _deletedKeys.Add(key);
                }
            }
        }

        all.ForEach(Add);
    }

    public List<RowChange> Changes { get; } = [];

    /// <summary>The objects that take the place of a deleted row with the same key.</summary>
    public List<object> Replaced { get; }

    /// <summary>
    /// The members of guarded types whose owned rows are saved while the owner is not tracked, so that its new values
    /// are unknown.
    /// </summary>
    public List<INavigation> Ownerless { get; } = [];

    /// <summary>The rows that the save deletes, guarded or not, by their primary keys.</summary>
    public IEnumerable<(IEntityType Type, RowKey Key)> DeletedRows =>
        _deleted
            .Where(row => row.Key.Item1.IsPrimaryKey() && !row.Value.Metadata.IsOwned())
            .Select(row => (row.Value.Metadata, row.Key.Item2));

    public IEntityType? FirstGuarded =>
        Changes.FirstOrDefault()?.Type ?? Ownerless.FirstOrDefault()?.DeclaringEntityType;

    /// <summary>
    /// The row with this key, if the save deletes it. Only the primary key says which row goes: an attached object can
    /// claim any other.
    /// </summary>
    public EntityEntry? Deleted(IKey key, RowKey? values) =>
        values is null ? null : _deleted.GetValueOrDefault((key, values));

    public bool DeletesAny(IKey key) => _deletedKeys.Contains(key);

    /// <summary>The member of a row that an owned type lies under, however deep.</summary>
    public static INavigation OwningMember(IEntityType owned)
    {
        var ownership = owned.FindOwnership()!;
        var owner = ownership.PrincipalEntityType;
        return owner.IsOwned() ? OwningMember(owner) : ownership.PrincipalToDependent!;
    }

    private static IPropertyBase Outermost(IPropertyBase member) =>
        member.DeclaringType is IComplexType inner ? Outermost(inner.ComplexProperty) : member;

    private static IPropertyBase[] Writable(IEntityType type)
    {
        var columns = type.GetFlattenedProperties()
            .Where(property => property.GetAfterSaveBehavior() != PropertySaveBehavior.Ignore);
        return [.. columns, .. type.GetFlattenedComplexProperties().Where(complex => complex.IsCollection)];
    }

    private static bool IsModified(IUpdateEntry entry, IPropertyBase member) =>
        member is IProperty property ? entry.IsModified(property) : entry.IsModified((IComplexProperty)member);

    private TypeFacts Describe(IEntityType type)
    {
        if (!_types.TryGetValue(type, out var facts))
        {
            var writable = _binding.Map.MayBeGuarded(type) ? Writable(type) : null;
            facts = new TypeFacts(writable, [.. _binding.Map.GuardedSidesOf(type)], UnmarkedWrites.Of(type));
            _types[type] = facts;
        }

        return facts;
    }

    private void Add(IUpdateEntry entry)
    {
        var type = entry.EntityType;
        if (type.IsOwned())
        {
            AddOwned(entry);
            return;
        }

        var (writable, sides, unmarked) = Describe(type);
        if (writable is not null)
        {
            var change = Of(entry.ToEntityEntry());
            foreach (var member in entry.EntityState == EntityState.Modified ? writable : [])
            {
                if (IsModified(entry, member) && _binding.Pending?.Contains(entry, member) != false)
                {
                    change.Written.Add(Outermost(member));
                }
            }

            unmarked?.AddTo(change);
        }

        foreach (var side in sides)
        {
            if (entry.EntityState != EntityState.Added)
            {
                AddLink(entry, side, entry.GetOriginalValue, isAdded: false);
            }

            if (entry.EntityState != EntityState.Deleted)
            {
                AddLink(entry, side, entry.GetCurrentValue, isAdded: true);
            }
        }
    }

    private void AddOwned(IUpdateEntry entry)
    {
        var member = OwningMember(entry.EntityType);
        if (_binding.Map.MayBeGuarded(member.DeclaringEntityType))
        {
            if (_binding.Tracked.OwnerOf(entry.ToEntityEntry()) is not { } owner)
            {
                Ownerless.Add(member);
                return;
            }

            var change = Of(owner);
            change.Written.Add(member);
            change.Owned.Add((member, entry));
            if (
                Describe(owner.Metadata).Unmarked is { } unmarked
                && entry.EntityType.GetTableName() == member.DeclaringEntityType.GetTableName()
            )
            {
                unmarked.AddTo(change);
            }
        }
    }

    private void AddLink(IUpdateEntry entry, ISkipNavigation side, Func<IPropertyBase, object?> read, bool isAdded)
    {
        var own = RowKey.Of(side.ForeignKey.Properties, read);
        var other = RowKey.Of(side.Inverse.ForeignKey.Properties, read);
        if (own is null || other is null)
        {
            return;
        }

        var key = side.ForeignKey.PrincipalKey;
        var change = _binding.Tracked.Find(side.DeclaringEntityType, key, own) is { } tracked
            ? Of(tracked)
            : Of(side.DeclaringEntityType, key, own);
        var ends = side.ForeignKey.Properties.Concat(side.Inverse.ForeignKey.Properties);
        if (!isAdded && !ends.All(property => property.IsPrimaryKey()))
        {
            change.StoredLinks.Add((side, entry.ToEntityEntry()));
        }

        // The links of a deleted row go with it, as they would if they were not loaded.
        var otherKey = side.Inverse.ForeignKey.PrincipalKey;
        var followsDelete =
            entry.EntityState == EntityState.Deleted && otherKey.IsPrimaryKey() && Deleted(otherKey, other) is not null;
        if (!followsDelete)
        {
            change.Written.Add(side);
            change.Links.Add(new LinkChange(side, other, isAdded));
        }
    }

    private RowChange Of(EntityEntry entry)
    {
        if (!_byEntity.TryGetValue(entry.Entity, out var change))
        {
            change = RowChange.Of(entry);
            _byEntity[entry.Entity] = change;
            Changes.Add(change);
        }

        return change;
    }

    private RowChange Of(IEntityType type, IKey key, RowKey values)
    {
        if (!_untracked.TryGetValue((key, values), out var change))
        {
            change = new RowChange(type, null, (key, values));
            _untracked[(key, values)] = change;
            Changes.Add(change);
        }

        return change;
    }

    /// <param name="Writable">The members that an update can write. Null when the type is not guarded.</param>
    /// <param name="Sides">The guarded navigations whose links are rows of the type.</param>
    /// <param name="Unmarked">What EF Core writes without calling it modified.</param>
    private sealed record TypeFacts(IPropertyBase[]? Writable, ISkipNavigation[] Sides, UnmarkedWrites? Unmarked);
}
