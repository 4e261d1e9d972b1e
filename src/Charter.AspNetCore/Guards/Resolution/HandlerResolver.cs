using Charter.Editions;

namespace Charter.Guards;

/// <summary>Makes a handler's guards, and makes sure that together they check what the handler takes.</summary>
internal static class HandlerResolver
{
    public static (Guard[] Guards, string? Error) Resolve(
        GuardSite site,
        string name,
        IReadOnlyList<string> methods,
        bool hasFilter
    )
    {
        try
        {
            Guard[] guards = [.. InForce(site, name).SelectMany(attribute => attribute.Resolve(site))];
            return (
                guards,
                FaultOf(site, guards, hasFilter)
                    ?? Refused(site, name, new GuardAudit(site, guards, name, methods).Run())
            );
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            return ([], error.Message);
        }
    }

    /// <summary>The hazards that the edition refuses, as a handler's error. It warns of the others.</summary>
    public static string? Refused(GuardSite site, string name, IEnumerable<Hazard> hazards)
    {
        var refused = hazards.Where(hazard => site.Policy.Edition.Refuses(hazard.At(name))).ToList();
        return refused.Count == 0 ? null : string.Join("\n    ", refused);
    }

    /// <summary>A guard replaces those further out on its own resource. The others add up, and run before it.</summary>
    private static List<EndpointGuardAttribute> InForce(GuardSite site, string name)
    {
        List<EndpointGuardAttribute> inForce = [];
        HashSet<Resource> nearer = [];
        var hasNearerGuard = false;
        foreach (var level in Levels.UpToOptOut(site.Levels))
        {
            var outer = level.Where(attribute => hasNearerGuard && attribute.Replaces).ToList();
            inForce.AddRange(level.Where(attribute => !hasNearerGuard || !attribute.Replaces));
            inForce.InsertRange(0, outer.FindAll(AddsUp));
            nearer.UnionWith(level.Select(ResourceOf).OfType<Resource>());
            hasNearerGuard |= level.Any(attribute => attribute.Replaces);
        }

        return inForce;

        Resource? ResourceOf(EndpointGuardAttribute attribute) =>
            attribute is GuardAttribute guard ? GuardResources.OrNull(site, guard) : null;

        bool AddsUp(EndpointGuardAttribute attribute)
        {
            var resource = ResourceOf(attribute);
            if (attribute is UnguardedAttribute || (resource is not null && nearer.Contains(resource)))
            {
                return false;
            }

            return site.Policy.Edition.Refuses(GuardHazards.DroppedGuard(resource).At(name));
        }
    }

    private static string? FaultOf(GuardSite site, Guard[] guards, bool hasFilter) =>
        (hasFilter ? null : MissingFilter(site, guards)) ?? MissedKey(site, guards) ?? UnloadedRecord(site, guards);

    private static string? MissingFilter(GuardSite site, Guard[] guards)
    {
        var overridesRoute = site.Inputs.Any(input => input.CanDifferFromRoute && site.Claimed.Contains(input.Name));
        if (!overridesRoute && !guards.Any(guard => guard.NeedsFilter))
        {
            return null;
        }

        return "The guard needs the handler's arguments or result, which an attribute on this kind of endpoint "
            + "cannot see. Add it with .Guard(...) instead.";
    }

    private static string? MissedKey(GuardSite site, Guard[] guards)
    {
        foreach (var (type, privilege) in site.Keyless)
        {
            if (guards.Any(guard => guard is EachGuard && guard.Resource!.Type == type && guard.Privilege == privilege))
            {
                continue;
            }

            if (
                site.LikelyKeys(type).FirstOrDefault(name => !site.Claimed.Contains(name) && !site.Waives(name)) is
                { } key
            )
            {
                return $"It takes '{key}', but its guard would check only the type {type.Name}, and no record. "
                    + $"Set the guard's Key to \"{key}\", or TypeOnly if that names no {type.Name}.";
            }
        }

        return null;
    }

    private static string? UnloadedRecord(GuardSite site, Guard[] guards)
    {
        // What the app's own code loads cannot be known here.
        var wanted = site.Wanted.FirstOrDefault(type => !site.Handed.Exists(type.IsAssignableFrom));
        if (wanted is null || guards.Any(guard => guard is CodeGuard))
        {
            return null;
        }

        return $"The handler takes an Authorized<{wanted.Name}>, but no guard loads a {wanted.Name}. "
            + "Give it a guard for that type, with a key in the route or a parameter.";
    }
}
