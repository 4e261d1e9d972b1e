using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Expansion;

/// <summary>A condition cannot be written out: it never ends, or passes a limit.</summary>
internal sealed class ExpansionException(string code, Location? location, string message, string suggestion)
    : Exception(message)
{
    public string Code { get; } = code;

    /// <summary>Null when the fault lies with the rule as a whole.</summary>
    public Location? Location { get; } = location;

    public string Suggestion { get; } = suggestion;

    public static ExpansionException Unbounded(Location? at, CycleFault? fault)
    {
        var use = at?.Excerpt;
        var withTarget = use?.Contains(" ") == true ? use : $"{use} of this";
        var why = fault switch
        {
            CycleFault.Negated => "through 'not', 'all' or a deny, so no finite chain can settle it",
            CycleFault.Branches =>
                "and an 'and' on the way needs two such steps at once, which no single chain can prove",
            CycleFault.SeveralCounts =>
                "among steps whose bounds are counted apart, and then every way round needs one",
            _ => "without ever leaving the record",
        };
        return new(
            Codes.UnboundedRecursion,
            at,
            $"This leads back to itself {why}.",
            $"Add a bound, as in '{withTarget} up to 8', or remove the cycle."
        );
    }

    public static ExpansionException TooLarge() =>
        new(
            Codes.TooLarge,
            null,
            "With its relations and 'can' tests written out, the condition passes the limit of 100,000 nodes.",
            "Lower the recursion bounds, or recurse in one place only."
        );

    public static ExpansionException PolicyTooLarge() =>
        new(
            Codes.TooLarge,
            null,
            "The policy is too large: with each rule copied for its resources and written out, "
                + "it passes the limit of 5,000,000 tests.",
            "Put shared rules on a base type or an interface, and lower the recursion bounds."
        );

    public static ExpansionException TooDeep() =>
        new(
            Codes.TooDeep,
            null,
            "With its relations and 'can' tests written out, "
                + $"the condition nests deeper than the limit of {Limits.ExpandedDepth} levels.",
            "Shorten the chain of relations, or lower the recursion bounds."
        );
}
