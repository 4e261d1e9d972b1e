using Charter.Explorer.Models;
using Charter.Explorer.Rendering;
using Charter.Language.Types;
using Charter.Records;
using Charter.Reflection;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Pages;

/// <summary>The form that asks whether a user may do something to a record, and its answer.</summary>
internal static class AskPage
{
    public static async ValueTask<Html> Render(ExplorerRequest request)
    {
        var records = request.Service<RecordSources>();
        List<TypeSymbol> resources =
        [
            .. request
                .Model.Resources.Union(records.Types.Select(ClrType.Of))
                .OrderBy(resource => resource.Name, StringComparer.OrdinalIgnoreCase),
        ];
        var namesakes = resources.ToLookup(resource => resource.Name);
        var options = resources.Select(resource =>
            Parts.Option(
                resource.FullName,
                namesakes[resource.Name].Count() > 1 ? resource.FullName : resource.Name,
                request["resource"]
            )
        );
        var userType = ClrType.TypeOf(request.Model.UserType);
        var claims = records.CanLoad(userType) ? null : Field(request, "claims", "Claims", "tenant=7, level=2");
        return Of(
            $"""
            {Parts.Heading(
                "May this user do this, and why?",
                "The answer comes from the policy in force and the app's real data. Nothing is changed."
            )}
            <form class="panel ask">
            {Field(
                request,
                "user",
                records.CanLoad(userType) ? $"{userType.Name} id" : "User id",
                "empty: a visitor"
            )}{Field(request, "roles", "Roles", "empty: their own", "role-names")}{claims}
            <label>Privilege<input name="privilege" value="{request["privilege"]
                ?? "read"}" list="privilege-names" required autocomplete="off"></label>
            <label>Resource<select name="resource">{options}</select></label>
            {Field(
                request,
                "key",
                "Record key",
                "empty: some record"
            )}<button class="primary" name="go" value="1">Ask</button>
            {Suggestions("role-names", request.Model.Roles.All.Select(role => role.Name))}{Suggestions(
                "privilege-names",
                request.Model.Privileges.Names.Values
            )}
            </form>
            {(request["go"] is null ? null : await Reply(request, resources))}
            """
        );
    }

    private static Html Field(ExplorerRequest request, string name, string label, string hint, string? list = null) =>
        Of(
            $"""<label>{label}<input name="{name}" value="{request[name]}" placeholder="{hint}" autocomplete="off"{(list is null ? null : Of($" list=\"{list}\""))}></label>"""
        );

    private static Html Suggestions(string id, IEnumerable<string> values) =>
        Of($"""<datalist id="{id}">{values.Select(value => Of($"""<option value="{value}">"""))}</datalist>""");

    private static async Task<Html> Reply(ExplorerRequest request, List<TypeSymbol> resources)
    {
        try
        {
            var privilege = request["privilege"]?.Trim() is { Length: > 0 } given
                ? given
                : throw new QuestionException("Name a privilege.");
            var resource = resources.Find(one => one.FullName == request["resource"])
                ?? throw new QuestionException("Choose a resource.");
            return Draw(request, await Answer.To(request, privilege, resource));
        }
        catch (Exception error)
            when (error is QuestionException or RuleEvaluationException or RelationNotLoadedException)
        {
            return Of($"""<p class="alert bad" id="answer" role="alert">{error.Message}</p>""");
        }
    }

    private static Html Draw(ExplorerRequest request, Answer answer)
    {
        var explanation = answer.Explanation;
        var (tone, word) =
            !explanation.Allowed ? ("bad", "Refused")
            : answer.IsAboutType ? ("maybe", "Possible")
            : ("good", "Allowed");
        var because =
            explanation.Allowed && answer.IsAboutType
                ? $"Some {explanation.Resource} could qualify. Give a key to ask about one."
                : $"Because {explanation.Because}.";
        var typo =
            request.Policy.Planner.KeyOf(explanation.Privilege).Length == 0
                ? $" The policy never names the privilege '{explanation.Privilege}'."
                : "";
        return Of(
            $"""
            <section class="panel answer" id="answer"><p class="verdict">{Parts.Badge(
                tone,
                word
            )}<span>{because}{typo}</span><span class="quiet">Roles: {(
                answer.Roles.Length == 0 ? "none" : answer.Roles
            )}</span></p>
            {ExplanationTree.Draw(request, explanation)}</section>
            {(
                answer.Filter is var (title, text)
                    ? Of($"""<h2>{title}</h2><pre class="panel" id="filter">{text}</pre>""")
                    : null
            )}
            """
        );
    }
}
