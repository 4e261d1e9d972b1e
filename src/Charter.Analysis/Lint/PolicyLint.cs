using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;

namespace Charter.Analysis.Lint;

/// <summary>
/// Warns of rules that have no effect: those that never hold, allows that a deny always beats, and redundant ones.
/// </summary>
internal sealed class PolicyLint
{
    private const long Steps = 30_000_000;
    private const long StepsPerRule = 2_000_000;

    private readonly PolicyModel _model;
    private readonly DiagnosticBag _diagnostics;
    private readonly Budget _budget = new(Steps);
    private readonly HashSet<Rule> _idle = [];
    private readonly bool _hasBounds;

    private PolicyLint(PolicyModel model, DiagnosticBag diagnostics)
    {
        _model = SubjectTypes.Certain(Constants.Recognize(model), mayInherit: true);
        _diagnostics = diagnostics;
        _hasBounds = model.HasBounds();
    }

    /// <summary>
    /// Adds the warnings for a policy that has no errors. A rule that is too hard to judge gets none.
    /// </summary>
    public static void Run(PolicyModel model, DiagnosticBag diagnostics)
    {
        var lint = new PolicyLint(model, diagnostics);

        // From the last, so that of two equal rules the first one stays.
        var written = lint._model.Rules.All.Where(rule => !rule.OnlyUnnamedTypes).GroupBy(rule => rule.Location);
        foreach (var copies in written.Reverse())
        {
            try
            {
                lint.Check([.. copies]);
            }
            catch (Exception error) when (error is OverBudgetException or ExpansionException)
            {
                if (lint._budget.IsSpent)
                {
                    diagnostics.Warning(
                        Codes.NotAllRulesJudged,
                        copies.Key,
                        "The policy is too large to search for rules without effect; "
                            + "this rule and those before it were not judged.",
                        "Check a few files at a time."
                    );
                    return;
                }
            }
        }
    }

    /// <summary>Judges one written rule, which has a copy for each of its resources.</summary>
    private void Check(List<Rule> copies)
    {
        var rule = copies[0];
        var share = _budget.Part(StepsPerRule);
        var effects = copies.Select(copy => new RuleEffect(_model, copy, _idle, _hasBounds, share)).ToList();
        if (effects.All(effect => effect.NeverHolds()))
        {
            _diagnostics.Warning(
                Codes.NeverHolds,
                rule.Location,
                $"This rule can never hold, so it {(rule.IsDeny ? "denies" : "allows")} nothing.",
                "Look for tests that contradict each other, such as an 'and' that should be an 'or'."
            );
            _idle.UnionWith(copies);
            return;
        }

        var grants = rule.Grants?.Select(grant => (Grant?)grant).ToList() ?? [null];
        var beaten = rule.IsDeny
            ? []
            : grants
                .Select(grant => (Grant: grant, By: ForAll(effects, effect => effect.BeatenBy(grant))))
                .Where(entry => entry.By is not null)
                .ToList();
        if (beaten.Count > 0)
        {
            var names = beaten
                .Select(entry => entry.Grant)
                .OfType<Grant>()
                .Select(grant => $"'{Names.Quote(_model.Privileges.Names[grant.Privilege])}'");
            var isAll = beaten.Count == grants.Count;
            var what = isAll ? "anything" : string.Join(" or ", names);
            var denies = Cite(beaten.SelectMany(entry => entry.By!));
            _diagnostics.Warning(
                Codes.AlwaysDenied,
                rule.Location,
                $"This rule never allows {what}: wherever it holds, so does {denies}.",
                "A deny beats every allow. Narrow the deny, or remove what it beats."
            );
            if (isAll)
            {
                _idle.UnionWith(copies);
            }
        }
        else if (ForAll(effects, effect => effect.CoveredBy()) is { } others)
        {
            var effect = rule.IsDeny ? "denies is denied" : "allows is allowed";
            _diagnostics.Warning(
                Codes.Redundant,
                rule.Location,
                $"This rule is redundant: all that it {effect} by {Cite(others)}.",
                "Remove it, or narrow what covers it."
            );
            _idle.UnionWith(copies);
        }
    }

    private static List<Rule>? ForAll(List<RuleEffect> effects, Func<RuleEffect, List<Rule>?> find)
    {
        var found = effects.Select(find).TakeWhile(rules => rules is not null).ToList();
        return found.Count == effects.Count ? [.. found.SelectMany(rules => rules!)] : null;
    }

    private static string Cite(IEnumerable<Rule> rules)
    {
        var places = rules.Select(rule => rule.Location).Distinct().ToList();
        var more = places.Count > 5 ? $" and {places.Count - 5} more" : "";
        return places is [var only]
            ? $"'{only.Excerpt}' at {only}"
            : $"one of the rules at {string.Join(", ", places.Take(5))}{more}";
    }
}
