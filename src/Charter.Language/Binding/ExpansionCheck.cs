using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Writes each condition out once, for a user with every role, so that endless recursion and blow-ups fail at load.
/// </summary>
internal static class ExpansionCheck
{
    // Each takes a full expansion to find, and the rules that use a faulty relation only repeat its fault.
    private const int MostPastLimits = 20;

    public static void Run(PolicyModel model, DiagnosticBag diagnostics)
    {
        var expander = new Expander(model, new Actor(_ => true, SignedIn: null), ExpansionMode.Measure);
        var conditions = model
            .Rules.All.SelectMany(rule =>
                new[] { rule.If, rule.Then }.Select(condition => (condition, rule.Resource, rule.Location))
            )
            .Concat(model.Relations.All.Select(relation => (relation.Body, relation.Resource, relation.Location)));

        // A decision joins the rules of one resource, each with its own copy of what they share.
        var sizes = new Dictionary<TypeSymbol, long>();
        var pastLimits = 0;
        foreach (var (condition, resource, location) in conditions)
        {
            if (diagnostics.IsFull || pastLimits >= MostPastLimits)
            {
                return;
            }

            var own = condition is null ? 0 : Measure(expander, condition, resource, location, diagnostics);
            pastLimits += own is null ? 1 : 0;
            sizes.TryGetValue(resource, out var size);
            size += own ?? 0;
            sizes[resource] = size;
            if (size > Limits.PolicyNodes || expander.Work > Limits.PolicyNodes)
            {
                if (!diagnostics.HasErrors)
                {
                    Report(ExpansionException.PolicyTooLarge(), location, diagnostics);
                }

                return;
            }
        }
    }

    public static void Report(ExpansionException error, Location location, DiagnosticBag diagnostics) =>
        diagnostics.Error(error.Code, error.Location ?? location, error.Message, error.Suggestion);

    /// <summary>The size when written out, or null when that passes a limit.</summary>
    private static int? Measure(
        Expander expander,
        Condition condition,
        TypeSymbol resource,
        Location location,
        DiagnosticBag diagnostics
    )
    {
        if (
            condition.Size <= Limits.ConditionNodes
            && condition.Depth <= Limits.ExpandedDepth
            && !condition.Has<Delegation>()
        )
        {
            return condition.Size;
        }

        try
        {
            return expander.Written(condition, resource, null).Size;
        }
        catch (ExpansionException error)
        {
            Report(error, location, diagnostics);
            return error.Code == Codes.UnboundedRecursion ? 0 : null;
        }
    }
}
