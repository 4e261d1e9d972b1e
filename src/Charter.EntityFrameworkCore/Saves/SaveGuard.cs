using Charter.EntityFrameworkCore.Checks;
using Microsoft.EntityFrameworkCore.Update;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>Decides all changes of a save before any is written.</summary>
internal static class SaveGuard
{
    /// <returns>Whether anything had to be decided.</returns>
    /// <exception cref="AccessDeniedException">Some changes are refused.</exception>
    public static async ValueTask<bool> Demand(
        ContextBinding binding,
        IList<IUpdateEntry> entries,
        bool async,
        CancellationToken cancellation
    )
    {
        binding.ClearCachedFacts();
        binding.Tracked.Saving();
        if (binding.IsUnchecked || !binding.Map.HasGuards)
        {
            return false;
        }

        var changes = new ChangeSet(binding, entries);
        if (changes.FirstGuarded is not { } guarded)
        {
            return false;
        }

        var access = binding.Bound ?? throw binding.NobodyBound(guarded);
        if (access.Roles.IsUnrestricted)
        {
            return false;
        }

        var facts = new FactStore(binding);
        facts.Replaced.UnionWith(
            entries.Where(entry => entry.SharedIdentityEntry is not null).Select(entry => entry.ToEntityEntry().Entity)
        );
        var before = await UserBeforeSave
            .Of(access, binding, entries, facts, async, cancellation)
            .ConfigureAwait(false);
        var interpreter = new RowInterpreter(before, binding, facts, trustsTrackedRows: false);
        var decider = new ChangeDecider(interpreter, changes, binding.Map);
        var refused = await facts
            .Resolve(interpreter, decider.Refused, null, async, cancellation)
            .ConfigureAwait(false);
        if (refused.Count == 0)
        {
            return true;
        }

        List<Refusal> Explain() => refused.ConvertAll(explain => explain());
        var refusals = await facts.Resolve(interpreter, Explain, null, async, cancellation).ConfigureAwait(false);
        throw access.Refuse(refusals);
    }
}
