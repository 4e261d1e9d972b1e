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
        var ofRules =
            from rule in model.Rules.All
            from condition in new[] { rule.If, rule.Then }
            where condition is not null
            select new Part(condition, rule.Resource, rule.Location, () =>
                expander.Written(condition, rule.Resource, null)
            );
        var ofRelations =
            from relation in model.Relations.All
            where relation.Body is not null
            select new Part(relation.Body!, relation.Resource, relation.Location, () =>
                expander.Written(relation, relation.Resource)
            );

        // A decision joins the rules of one resource, each with its own copy of what they share.
        var sizes = new Dictionary<TypeSymbol, long>();
        var pastLimits = 0;
        foreach (var part in ofRules.Concat(ofRelations))
        {
            if (diagnostics.IsFull || pastLimits >= MostPastLimits)
            {
                return;
            }

            var own = Measure(part, diagnostics);
            pastLimits += own is null ? 1 : 0;
            sizes.TryGetValue(part.Resource, out var size);
            size += own ?? 0;
            sizes[part.Resource] = size;
            if (size > Limits.PolicyNodes || expander.Work > Limits.PolicyNodes)
            {
                if (!diagnostics.HasErrors)
                {
                    Report(ExpansionException.PolicyTooLarge(), part.Location, diagnostics);
                }

                return;
            }
        }
    }

    public static void Report(ExpansionException error, Location location, DiagnosticBag diagnostics) =>
        diagnostics.Error(error.Code, error.Location ?? location, error.Message, error.Suggestion);

    /// <summary>The size when written out, or null when that passes a limit.</summary>
    private static int? Measure(Part part, DiagnosticBag diagnostics)
    {
        var condition = part.Condition;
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
            return part.Expand().Size;
        }
        catch (ExpansionException error)
        {
            Report(error, part.Location, diagnostics);
            return error.Code == Codes.UnboundedRecursion ? 0 : null;
        }
    }

    /// <summary>A condition of a rule, or the body of a relation.</summary>
    private sealed record Part(Condition Condition, TypeSymbol Resource, Location Location, Func<Condition> Expand);
}
