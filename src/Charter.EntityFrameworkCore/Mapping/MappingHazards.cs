using Charter.Editions;
using Charter.Language.Text;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>The hazards that arise from how a model maps what rules read.</summary>
internal static class MappingHazards
{
    private const string InexactCode = "CHR1401";

    public static Hazard InexactTest(UntranslatableRuleException fault) =>
        new(
            InexactCode,
            $"A list may differ from the check for {fault.Origin?.ToString() ?? "a rule"}: {fault.Cause}",
            fault.Remedy
        );

    public static string RemedyWithCode(UntranslatableRuleException fault) => $"{fault.Remedy} ({InexactCode})";

    public static Hazard HiddenRowLiftsDeny(IEntityType target) =>
        new(
            "CHR1402",
            $"A deny or a 'not' reads {target.ShortName()}, and stops holding when a query filter hides that row.",
            "In edition 2 it sees the hidden row."
        );

    public static Hazard CodeReadsNavigation(string code, INavigationBase navigation) =>
        new(
            "CHR1403",
            $"A rule calls {code}, which reads {NameOf(navigation)} as it is in memory, loaded or not.",
            "Write the rule with the navigation itself. In edition 2 the code is given the stored rows."
        );

    public static Hazard UnloadedForCode(string code, INavigationBase navigation) =>
        new(
            "CHR1404",
            $"A rule calls {code}, which reads {NameOf(navigation)}, and that is not loaded.",
            "Include it when you load the object, or write the rule with the navigation itself."
        );

    public static Hazard UserInOtherContext(Location rule, INavigationBase navigation, string context) =>
        new(
            "CHR1405",
            $"'{rule.Excerpt}' at {rule} reads {NameOf(navigation)}, which {context} does not map, "
                + "so it counts as it is in memory, loaded or not.",
            $"Map it in {context} too, or copy what the rule needs into a plain member of the user."
        );

    public static Hazard UnguardedTwin(IEntityType guarded, IEntityType twin, string column) =>
        new(
            "CHR1406",
            $"{twin.ShortName()} is not guarded as {guarded.ShortName()} is, and maps the same column {column}.",
            $"Guard {twin.ShortName()} in the same way, and give it rules."
        );

    public static Hazard UnguardedRelation(Location rule, IEntityType type) =>
        new(
            "CHR1410",
            $"'{rule.Excerpt}' at {rule} reads {type.ShortName()}, which is not guarded, "
                + "so a user who can save such a row decides the rule.",
            type.IsPropertyBag
                ? "Call Guarded() on a type that it links."
                : $"Call Guarded() on {type.ShortName()}, and give it rules."
        );

    public static Hazard QueryForEachRow(Type type) =>
        new(
            "CHR1411",
            $"Checks of untracked {type.Name} records run a query for each record.",
            "Check them together with CanEach, or select the answers with WithPermissions."
        );

    private static string NameOf(INavigationBase navigation) =>
        $"{navigation.DeclaringEntityType.ShortName()}.{navigation.Name}";
}
