using Charter.EntityFrameworkCore.Acting;
using Charter.EntityFrameworkCore.Checks;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Decides all changes of a save before any is written.</summary>
internal static class SaveGuard
{
    /// <returns>Whether anything had to be decided.</returns>
    /// <exception cref="AccessDeniedException">Some changes are refused.</exception>
    public static async ValueTask<bool> Demand(ContextBinding binding, IList<IUpdateEntry> entries, bool async, CancellationToken cancellation)
    {
        binding.Forget();
        if (binding.IsUnchecked || !binding.Map.HasGuards || new ChangeSet(binding, entries) is not { FirstGuarded: { } guarded } changes)
        {
            return false;
        }

        var access = binding.Bound ?? throw binding.NobodyBound(guarded);
        if (access.Roles.IsUnrestricted)
        {
            return false;
        }

        var facts = new FactStore(binding);
        facts.Replaced.UnionWith(entries.Where(entry => entry.SharedIdentityEntry is not null).Select(entry => entry.ToEntityEntry().Entity));
        var interpreter = new RowInterpreter(BeforeThisSave(access, binding), binding, facts, believesLoaded: false);
        var decider = new ChangeDecider(interpreter, changes, binding.Map);
        var refused = await facts.Settle(interpreter, decider.Refused, null, async, cancellation).ConfigureAwait(false);
        if (refused.Count == 0)
        {
            return true;
        }

        throw access.Refuse(await facts.Settle(interpreter, () => refused.ConvertAll(explain => explain()), null, async, cancellation).ConfigureAwait(false));
    }

    /// <summary>A save that changes the user's own row must not be decided by what it is about to make of the user.</summary>
    private static Access BeforeThisSave(Access access, ContextBinding binding)
    {
        if (access.User is not { } user || binding.Map.EntityOf(user.GetType()) is null || binding.Tracked.EntryOf(user) is not { State: not EntityState.Added } entry)
        {
            return access;
        }

        var changed = entry.Properties.Where(property => property.IsModified).Select(IPropertyBase (property) => property.Metadata)
            .Concat(entry.ComplexProperties.Where(complex => complex.IsModified).Select(complex => complex.Metadata)).ToList();
        if (changed.Count == 0)
        {
            return access;
        }

        // With its references cleared, the copy's foreign keys alone say what it pointed at.
        var original = entry.OriginalValues.ToObject();
        var references = changed.OfType<IProperty>().SelectMany(property => property.GetContainingForeignKeys()).Select(key => key.DependentToPrincipal).OfType<IPropertyBase>();
        return access.With(user: Copies.With(user, changed.Concat(references), member => member is INavigation ? null : TrackedRows.Field(original, member)));
    }
}
