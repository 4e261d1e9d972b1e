namespace Charter.Guards;

/// <summary>Makes a handler's guards, and makes sure that together they check what the handler takes.</summary>
internal static class HandlerResolver
{
    public static (Guard[] Guards, string? Error) Resolve(GuardSite site, bool hasFilter)
    {
        try
        {
            Guard[] guards = [.. Levels.InForce(site.Levels).SelectMany(attribute => attribute.Resolve(site))];
            return (guards, FaultOf(site, guards, hasFilter));
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            return ([], error.Message);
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

            if (site.LikelyKeys(type).FirstOrDefault(name => !site.Claimed.Contains(name)) is { } key)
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
