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

    private static string? FaultOf(GuardSite site, Guard[] guards, bool hasFilter)
    {
        if (
            !hasFilter
            && (
                guards.Any(guard => guard.NeedsFilter)
                || site.Inputs.Any(input => input.RivalsRoute && site.Claimed.Contains(input.Name))
            )
        )
        {
            return "The guard needs the handler's arguments or result, which an attribute on this kind of endpoint cannot see. Add it with .Guard(...) instead.";
        }

        var uncovered = site
            .Keyless.Where(one =>
                !guards.Any(guard => guard is EachGuard && (guard.Resource!.Type, guard.Privilege) == one)
            )
            .Select(one => one.Type);
        if (
            uncovered
                .SelectMany(type =>
                    site.Suspects(type).Where(name => !site.Claimed.Contains(name)).Select(name => (type, name))
                )
                .FirstOrDefault() is
            ({ } keyless, var suspect)
        )
        {
            return $"It takes '{suspect}', but its guard would check only the type {keyless.Name}, and no record. Set the guard's Key to \"{suspect}\", or TypeOnly if that names no {keyless.Name}.";
        }

        // What the app's own code loads cannot be known here.
        return
            !guards.Any(guard => guard is CodeGuard)
            && site.Wanted.FirstOrDefault(type => !site.Handed.Exists(type.IsAssignableFrom)) is { } wanted
            ? $"The handler takes an Authorized<{wanted.Name}>, but no guard loads a {wanted.Name}. Give it a guard for that type, with a key in the route or a parameter."
            : null;
    }
}
