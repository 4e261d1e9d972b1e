namespace Charter.Guards;

/// <summary>
/// Finds a guard's resource: its own, else that of the nearest guard further out, else its controller's.
/// </summary>
internal static class GuardResources
{
    /// <exception cref="InvalidOperationException">It has none, or several.</exception>
    public static Resource Of(GuardSite site, GuardAttribute attribute)
    {
        foreach (var level in site.GuardsOutside(attribute).Prepend([attribute]))
        {
            var declared = level.Select(one => Declared(site, one)).Distinct().ToList();
            if (declared.Count > 1)
            {
                throw new InvalidOperationException(
                    "The guard has no resource, and those further out have several. Give it one."
                );
            }

            if (declared is [{ } only])
            {
                return only;
            }
        }

        return ResourceNames.OfOwner(site);
    }

    /// <summary>For a guard that another may replace, and that then need not make sense on this handler.</summary>
    public static Resource? OrNull(GuardSite site, GuardAttribute attribute)
    {
        try
        {
            return Of(site, attribute);
        }
        catch (InvalidOperationException)
        {
            return null;
        }
    }

    private static Resource? Declared(GuardSite site, GuardAttribute attribute)
    {
        if (attribute.ResourceType is { } type)
        {
            return Resource.Of(type);
        }

        return attribute.Resource is { } name ? ResourceNames.Given(site, name) : null;
    }
}
