using Charter.Editions;

namespace Charter.Reloads;

/// <summary>The hazards of tokens, hubs and interactive pages.</summary>
internal static class UserHazards
{
    public static Hazard UnmappedRoles { get; } =
        new(
            "CHR1201",
            "A user has a 'role' or 'roles' claim that is not mapped, "
                + "so it gives no role, and a role that denies does not deny.",
            "Name the claim in the option RoleClaims, or in the token handler's RoleClaimType."
        );

    public static Hazard HubGuardRunsOnce(Type hub) =>
        new(
            "CHR1202",
            $"The guard on {hub.Name} is checked when a connection opens, "
                + "and not for the records that its methods are called with.",
            "Put a guard or [Unguarded] on each method."
        );

    public static Hazard UndeclaredPage(Type page) =>
        new(
            "CHR1203",
            $"The page {page.Name} declares nothing, and interactive navigation reaches it without a request.",
            "Give it a guard, [Unguarded], [Authorize] or [AllowAnonymous]."
        );

    public static Hazard GuardNeedsRequest(Type page, string guard) =>
        new(
            "CHR1204",
            $"The guard '{guard}' of {page.Name} watches what a request loads or saves, "
                + "and an interactive page has no request.",
            "Guard the type in the model with Guarded(reads: true), and give the page a guard with TypeOnly = true."
        );

    public static Hazard ActivatorReplaced(Type activator) =>
        new(
            "CHR1205",
            $"{activator.Name} has replaced the IComponentActivator that guards Blazor pages on navigation.",
            "Register it before AddCharter, which then wraps it."
        );
}
