using Charter.Editions;

namespace Charter.EntityFrameworkCore;

/// <summary>The hazards of saving, and of saying who is acting.</summary>
internal static class SaveHazards
{
    public static Hazard PendingChanges(IEntityType type) =>
        new(
            "CHR1301",
            $"A change to {type.ShortName()} that was pending when Unchecked began is saved inside that scope.",
            "Make the change inside the scope, or drop it first with db.ChangeTracker.Clear()."
        );

    public static Hazard CascadePastDeny(IEntityType deleted) =>
        new(
            "CHR1302",
            $"Deleting {deleted.ShortName()} can delete or change guarded rows that a deny rule protects.",
            "Narrow the deny if those rows may go, or use DeleteBehavior.Restrict if they may not."
        );

    public static Hazard ChangedUser(DbContext context) =>
        new(
            "CHR1303",
            $"This {context.GetType().Name} already acts for that user, with other roles or values.",
            "Use a new context for the user as they are now."
        );

    public static Hazard NoRowLocks(string? provider) =>
        new(
            "CHR1304",
            $"Charter cannot lock rows through {provider}, so a row can change between its check and its write.",
            "Give guarded types a concurrency token, or save in a serializable transaction."
        );
}
