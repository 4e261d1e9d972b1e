using Charter.Language.Conditions;
using Charter.Language.Deciding;
using Charter.Language.Diagnostics;
using Charter.Language.Model;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Writes each condition out once, for a user with every role, so that endless recursion and blow-ups fail at load.</summary>
internal static class ExpansionCheck
{
    public static void Run(PolicyModel model, DiagnosticBag diagnostics)
    {
        var expander = new Expander(model, new Actor(_ => true, SignedIn: null), ExpansionMode.Measure);
        var conditions = model.Rules.All.SelectMany(rule => new[] { rule.If, rule.Then }.Select(condition => (condition, rule.Resource, rule.Location)))
            .Concat(model.Relations.All.Select(relation => (relation.Body, relation.Resource, relation.Location)));
        foreach (var (condition, resource, location) in conditions)
        {
            if (condition is not null && !diagnostics.IsFull && !Check(expander, condition, resource, location, diagnostics))
            {
                return;
            }
        }
    }

    public static void ReportTooLarge(Location location, DiagnosticBag diagnostics) =>
        diagnostics.Error(Codes.TooLarge, location, "With each rule copied for its resources and written out, the policy passes the limit of 5,000,000 tests.",
            "Put shared rules on a base type or an interface, and lower the recursion bounds.");

    private static bool Check(Expander expander, Condition condition, TypeSymbol resource, Location location, DiagnosticBag diagnostics)
    {
        if (condition.Size <= Limits.ConditionNodes && condition.Depth <= Limits.ExpandedDepth && !condition.Descendants().Any(node => node is Delegation))
        {
            return true;
        }

        try
        {
            expander.Written(condition, resource, null);
        }
        catch (ExpansionException error)
        {
            diagnostics.Error(error.Code, error.Location ?? location, error.Message, error.Suggestion);
        }

        if (expander.Work > Limits.PolicyNodes && !diagnostics.HasErrors)
        {
            ReportTooLarge(location, diagnostics);
        }

        return expander.Work <= Limits.PolicyNodes;
    }
}
