using Charter.Checks;
using Charter.Language.Syntax;
using Charter.Plans;
using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tracking;

/// <summary>
/// Takes out of the change tracker the rows that unchecked code put there and the user may not read. <c>Find</c> and
/// navigations would hand them out without any query to guard.
/// </summary>
internal sealed class HiddenRows : IDisposable
{
    private readonly ContextBinding _binding;
    private readonly HashSet<object> _visible;

    public HiddenRows(ContextBinding binding)
    {
        _binding = binding;
        _visible = new HashSet<object>(
            binding.Tracked.Entries().Select(entry => entry.Entity),
            ReferenceEqualityComparer.Instance
        );
        binding.Context.SavedChanges += Saved;
    }

    /// <summary>
    /// False when a row has unsaved changes, which detaching would lose. It is looked at again after the next save.
    /// </summary>
    public bool Detach(Access access)
    {
        List<EntityEntry> all;
        try
        {
            all = _binding.Tracked.Entries();
        }
        catch (ObjectDisposedException)
        {
            return true;
        }

        var loaded = all.Where(entry =>
                _binding.Map.GuardsReads(entry.Metadata)
                && entry.Entity != access.User
                && !_visible.Contains(entry.Entity)
            )
            .ToList();
        if (loaded.Count == 0)
        {
            return true;
        }

        if (_binding.Context.ChangeTracker.AutoDetectChangesEnabled)
        {
            _binding.Context.ChangeTracker.DetectChanges();
        }

        var changed = all.Where(entry => entry.State != EntityState.Unchanged)
            .Select(entry => _binding.Tracked.OwnerOf(entry)?.Entity)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        var settled = loaded.Where(entry => !changed.Contains(entry.Entity)).ToList();
        var readable = Readable(access, settled);
        _visible.UnionWith(settled.Where((_, i) => readable[i]).Select(entry => entry.Entity));
        var hidden = settled.Where((_, i) => !readable[i]).Select(entry => entry.Entity).ToList();
        var detached =
            hidden.Count == 0 || new Detachment(_binding, all, UserGraph.ReadByCode(access, _binding.Map)).Run(hidden);
        return detached && settled.Count == loaded.Count;
    }

    public void Dispose() => _binding.Context.SavedChanges -= Saved;

    private void Saved(object? sender, SavedChangesEventArgs e) => _binding.DetachHidden();

    private static bool[] Readable(Access access, List<EntityEntry> entries)
    {
        try
        {
            Plan[] plans = [.. entries.Select(entry => access.Roles.Plan(Names.Read, entry.Metadata.ClrType))];
            object[] records = [.. entries.Select(entry => entry.Entity)];
            return access.Evaluator.HoldEach(access, plans, records, async: false, default).Now();
        }
        catch (Exception error) when (error is InvalidOperationException or System.Data.Common.DbException)
        {
            // The scope may be ending because the database failed. Throwing would hide that error, so none counts as
            // readable.
            return new bool[entries.Count];
        }
    }
}
