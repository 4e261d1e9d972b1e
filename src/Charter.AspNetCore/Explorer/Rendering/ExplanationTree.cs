using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Rendering;

/// <summary>Draws the rules that were tried as nested lists.</summary>
internal sealed class ExplanationTree(ExplorerRequest request)
{
    private int _room = 300;

    public static Html Draw(ExplorerRequest request, Explanation explanation) =>
        explanation.Rules.Count == 0
            ? Of($"""<p class="quiet">No rule of the user's roles is about this.</p>""")
            : Of($"""<div class="tree">{new ExplanationTree(request).List(explanation.Rules, isDeny: false)}</div>""");

    /// <summary>What most often explains a refusal: a role that the user lacks, or a claim that was not sent.</summary>
    public static Html User(Explanation explanation)
    {
        Html?[] lines =
        [
            Names("Roles held", explanation.Roles),
            Names("Roles that the policy lacks", explanation.UnknownRoles),
            Names("Absent claims", explanation.AbsentClaims),
        ];
        return Of($"{lines}");
    }

    private static Html? Names(string title, IReadOnlyList<string> names) =>
        Explanation.Listed(names) is { } list ? Of($"""<p class="quiet">{title}: <code>{list}</code></p>""") : null;

    private Html List(IReadOnlyList<ExplanationStep> steps, bool isDeny)
    {
        var items = steps.TakeWhile(_ => _room-- > 0).Select(step => Item(step, step.Rule?.IsDeny ?? isDeny)).ToList();
        var left = steps.Count - items.Count;
        var more = left > 0 ? Of($"""<li class="quiet">and {left} more</li>""") : null;
        return steps.Count == 0 ? Empty : Of($"<ul>{items}{more}</ul>");
    }

    // The colour says what a step does for the user, so a deny that fails is no alarm.
    private Html Item(ExplanationStep step, bool isDeny)
    {
        var (tone, word) = step.Holds switch
        {
            true => (isDeny ? "bad" : "good", "holds"),
            false => (isDeny ? "" : "bad", "fails"),
            null => ("maybe", "open"),
        };
        var role = step.Rule?.Role is { } owner ? $"role {owner.Name} · " : "";
        var origin = step.Rule is null
            ? null
            : Of($"""<span class="quiet">{role}{Code.Link(request, step.Location)}</span>""");
        var line = Of($"<div>{Parts.Badge(tone, word)}<code>{Code.Coloured(step.Text)}</code>{origin}</div>");
        return Of($"<li>{line}{List(step.Steps, isDeny)}</li>");
    }
}
