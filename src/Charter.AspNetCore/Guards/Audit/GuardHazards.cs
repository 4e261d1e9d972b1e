using Charter.Editions;
using Charter.Hosting;

namespace Charter.Guards;

/// <summary>The ways in which an endpoint can look better guarded than it is.</summary>
internal static class GuardHazards
{
    public static Hazard At(this Hazard hazard, string handler) => hazard with { Cause = $"{handler}: {hazard.Cause}" };

    public static Hazard UncheckedKey(GuardSite site, string key, Resource resource, string privilege) =>
        new(
            "CHR1101",
            $"It takes '{key}', which looks like the key of a record, and no guard checks that record.",
            $"Add {KeyLine(site, resource, privilege, key)}, with the type and the privilege that fit. "
                + $"If '{key}' names no record, or the handler checks it, add {WaiveLine(site, key)}."
        );

    public static Hazard UncheckedRows(GuardSite site, Resource resource, string privilege) =>
        new(
            "CHR1102",
            $"Its guard finds no key, so it asks only whether the user may {privilege} some {resource}, "
                + "and nothing checks the rows that the handler reads.",
            $"Guard the reads of the type with modelBuilder.Entity<{resource}>().Guarded(reads: true), "
                + $"or add {EachLine(site, resource, privilege)}. "
                + $"If the request names a {resource}, set the guard's Key. "
                + $"If the handler filters the rows itself, say so with {TypeOnlyLine(site, resource, privilege)}."
        );

    public static Hazard UncheckedAction(GuardSite site, Guard guard, string key)
    {
        var resource = guard.Resource!;
        var privilege = guard.Privilege!;
        var orEach = Coverage.HasRulesOfType(guard) ? $", or add {EachLine(site, resource, privilege)}" : "";
        return new(
            "CHR1102",
            $"Its guard finds no key, so it asks only whether the user may {privilege} some {resource}, "
                + "and not the one that the handler acts on.",
            $"Say where the key is, as in {KeyLine(site, resource, privilege, key)}{orEach}. "
                + $"If the handler checks what it touches, say so with {TypeOnlyLine(site, resource, privilege)}."
        );
    }

    public static Hazard UncheckedNewRecord(GuardSite site, Resource resource, string privilege) =>
        new(
            "CHR1102",
            $"Its guard never sees the new {resource}: EF Core does not save it, and the handler does not take one.",
            $"Take a {resource.Type!.Name} as a parameter. Or call DemandAsync on the new one, "
                + $"and say so with {TypeOnlyLine(site, resource, privilege)}."
        );

    public static Hazard UnknownKeyMember(string key, Type type, List<UniqueMember> unique) =>
        new(
            "CHR1103",
            $"The key '{key}' is no member of {type.Name}, so the guard would take it for the primary key.",
            "Key can be a name that ends in Id, or that of a unique member: "
                + $"{string.Join(", ", unique.Select(one => one.Name))}. "
                + $"Rename '{key}', or say which member it holds, as in By = \"{unique[^1].Name}\"."
        );

    public static Hazard MissingKey(GuardSite site, string key, Type type) =>
        new(
            "CHR1104",
            $"A request gave no '{key}', so the guard checked no {type.Name}.",
            $"If the handler may run without one, add {WaiveLine(site, key)}."
        );

    public static Hazard DroppedGuard(Resource? resource)
    {
        var guard = resource is null ? "a guard" : $"the guard on {resource}";
        return new(
            "CHR1105",
            $"A nearer guard on something else takes the place of {guard} further out.",
            "To keep both, repeat the outer guard beside it. "
                + "To drop the outer one, add [Unguarded] or .Unguarded() beside it."
        );
    }

    public static Hazard NotEnforced(string member, string remedy) =>
        new("CHR1106", $"The guard on {member} never runs.", remedy);

    public static Hazard UnderFramework(string route) =>
        new(
            "CHR1107",
            $"The app's endpoint /{route} declares nothing, and its path lets everybody in.",
            "Give it a guard, or add .Unguarded()."
        );

    public static Hazard OnlyAuthorized(string handler) =>
        new(
            "CHR1108",
            $"{handler} has no guard, only the [Authorize] that it shares with guarded handlers.",
            "Give it a guard. If it needs none, add [Unguarded], which leaves [Authorize] in force."
        );

    public static Hazard SharedCache(string handler) =>
        new(
            "CHR1109",
            $"{handler} lets shared caches keep a response that its guards allowed for one user.",
            "Send Cache-Control: private, as [ResponseCache(Location = ResponseCacheLocation.Client)] does."
        );

    public static Hazard UnclearResource(string owner, string cause, Resource chosen) =>
        new(
            "CHR1110",
            $"The guard on {owner} names no resource, and {cause}.",
            $"Name the one that is meant, as in [GuardResource(\"{chosen}\")] or [Guard(resource: \"{chosen}\")]."
        );

    public static Hazard NoneInParent(string handler, Type type, Type parent) =>
        new(
            "CHR1111",
            $"{handler} ran for a {parent.Name} in which no {type.Name} could pass its guard.",
            $"If it should, put the guard on the {parent.Name} alone."
        );

    private static string KeyLine(GuardSite site, Resource resource, string privilege, string key) =>
        site.DeclaresByCall && !resource.IsContextOverClass
            ? $".Guard<{resource}>(\"{privilege}\", key: \"{key}\")"
            : GuardLine(site, resource, privilege, $"Key = \"{key}\"");

    private static string TypeOnlyLine(GuardSite site, Resource resource, string privilege) =>
        GuardLine(site, resource, privilege, "TypeOnly = true");

    private static string GuardLine(GuardSite site, Resource resource, string privilege, string setting)
    {
        var start = resource.IsContextOverClass ? $"(\"{privilege}\", \"{resource}\"" : $"<{resource}>(\"{privilege}\"";
        return site.DeclaresByCall
            ? $".Guard(new GuardAttribute{start}) {{ {setting} }})"
            : $"[Guard{start}, {setting})]";
    }

    private static string EachLine(GuardSite site, Resource resource, string privilege) =>
        site.DeclaresByCall
            ? $".Guard(new GuardEachAttribute<{resource}>(\"{privilege}\"))"
            : $"[GuardEach<{resource}>(\"{privilege}\")]";

    private static string WaiveLine(GuardSite site, string key) =>
        site.DeclaresByCall ? $".WaiveKey(\"{key}\")" : $"[WaiveKey(\"{key}\")]";
}
