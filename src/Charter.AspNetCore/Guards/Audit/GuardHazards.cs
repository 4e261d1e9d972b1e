using Charter.Editions;
using Charter.Hosting;

namespace Charter.Guards;

/// <summary>The ways in which an endpoint can look better guarded than it is.</summary>
internal static class GuardHazards
{
    public static Hazard At(this Hazard hazard, string handler) => hazard with { Cause = $"{handler}: {hazard.Cause}" };

    public static Hazard UncheckedKey(GuardSite site, string key, Type type, string privilege) =>
        new(
            "CHR1101",
            $"It takes '{key}', which looks like the key of a record, and no guard checks that record.",
            $"Add {KeyLine(site, type, privilege, key)}, with the type and the privilege that fit. "
                + $"If '{key}' names no record, or the handler checks it, add {WaiveLine(site, key)}."
        );

    public static Hazard UncheckedRows(GuardSite site, Type type, string privilege) =>
        new(
            "CHR1102",
            $"Its guard finds no key, so it asks only whether the user may {privilege} some {type.Name}, "
                + $"and nothing checks the rows that the handler reads.",
            $"Guard the reads of the type with modelBuilder.Entity<{type.Name}>().Guarded(reads: true), "
                + $"or add {EachLine(site, type, privilege)}. If the request names a {type.Name}, set the guard's Key. "
                + $"If the handler filters the rows itself, say so with {TypeOnlyLine(site, type, privilege)}."
        );

    public static Hazard UncheckedAction(GuardSite site, Type type, string privilege, string key) =>
        new(
            "CHR1102",
            $"Its guard finds no key, so it asks only whether the user may {privilege} some {type.Name}, "
                + "and not the one that the handler acts on.",
            $"Say where the key is, as in {KeyLine(site, type, privilege, key)}, "
                + $"or add {EachLine(site, type, privilege)}. "
                + $"If the handler checks what it touches, say so with {TypeOnlyLine(site, type, privilege)}."
        );

    public static Hazard UncheckedNewRecord(GuardSite site, Type type, string privilege) =>
        new(
            "CHR1102",
            $"Its guard never sees the new {type.Name}: EF Core does not save it, and the handler does not take one.",
            $"Take a {type.Name} as a parameter. Or call DemandAsync on the new one, "
                + $"and say so with {TypeOnlyLine(site, type, privilege)}."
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

    private static string KeyLine(GuardSite site, Type type, string privilege, string key) =>
        site.DeclaresByCall
            ? $".Guard<{type.Name}>(\"{privilege}\", key: \"{key}\")"
            : $"[Guard<{type.Name}>(\"{privilege}\", Key = \"{key}\")]";

    private static string TypeOnlyLine(GuardSite site, Type type, string privilege) =>
        site.DeclaresByCall
            ? $".Guard(new GuardAttribute<{type.Name}>(\"{privilege}\") {{ TypeOnly = true }})"
            : $"[Guard<{type.Name}>(\"{privilege}\", TypeOnly = true)]";

    private static string EachLine(GuardSite site, Type type, string privilege) =>
        site.DeclaresByCall
            ? $".Guard(new GuardEachAttribute<{type.Name}>(\"{privilege}\"))"
            : $"[GuardEach<{type.Name}>(\"{privilege}\")]";

    private static string WaiveLine(GuardSite site, string key) =>
        site.DeclaresByCall ? $".WaiveKey(\"{key}\")" : $"[WaiveKey(\"{key}\")]";
}
