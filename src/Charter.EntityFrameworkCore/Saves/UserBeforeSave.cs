using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Tracking;
using Microsoft.EntityFrameworkCore.ChangeTracking;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>
/// A save that changes the user's own row must not be decided by what it is about to make of the user.
/// </summary>
internal static class UserBeforeSave
{
    public static async ValueTask<Access> Of(
        Access access,
        ContextBinding binding,
        IList<IUpdateEntry> entries,
        bool async,
        CancellationToken cancellation
    )
    {
        if (
            access.User is not { } user
            || binding.Map.EntityOf(user.GetType()) is null
            || binding.Tracked.EntryOf(user) is not { State: not EntityState.Added } entry
        )
        {
            return access;
        }

        var before = user;
        var columns = entry
            .Properties.Where(property => property.IsModified)
            .Select(property => property.Metadata)
            .ToList();
        if (columns.Count > 0)
        {
            // With its references cleared, the copy's foreign keys alone say what it pointed at.
            var references = columns
                .SelectMany(property => property.GetContainingForeignKeys())
                .Select(key => key.DependentToPrincipal)
                .OfType<IPropertyBase>();
            before = Copies.With(before, references.Concat(columns), member =>
                member is IProperty column ? entry.Property(column).OriginalValue : null
            );
        }

        // The change tracker keeps no earlier copy of an owned object.
        if (ChangedParts(entry, entries, binding) is { Count: > 0 } parts)
        {
            var facts = new FactStore(binding);
            var reader = new RowInterpreter(access, binding, facts, trustsTrackedRows: false);
            var row = new StoredValues(reader).RowOf(entry);
            var stored = await facts
                .Resolve(reader, () => reader.Fetch(row, Fact.Instance), null, async, cancellation)
                .ConfigureAwait(false);
            before = Copies.With(before, parts, member => stored is null ? null : TrackedRows.Field(stored, member));
        }

        return before == user ? access : access.With(user: before);
    }

    private static List<IPropertyBase> ChangedParts(
        EntityEntry user,
        IList<IUpdateEntry> entries,
        ContextBinding binding
    )
    {
        List<IPropertyBase> parts =
        [
            .. user.ComplexProperties.Where(complex => complex.IsModified).Select(complex => complex.Metadata),
            .. user.ComplexCollections.Where(complex => complex.IsModified).Select(complex => complex.Metadata),
        ];
        foreach (var member in user.Metadata.GetNavigations().Where(navigation => navigation.ForeignKey.IsOwnership))
        {
            var owned = entries.Where(entry =>
                entry.EntityType.IsOwned() && ChangeSet.OwningMember(entry.EntityType) == member
            );
            if (owned.Any(entry => binding.Tracked.OwnerOf(entry.ToEntityEntry())?.Entity == user.Entity))
            {
                parts.Add(member);
            }
        }

        return parts;
    }
}
