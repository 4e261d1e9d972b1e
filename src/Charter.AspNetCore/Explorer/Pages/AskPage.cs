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
        var isStored = records.CanLoad(userType);
        var user = Field(request, "user", isStored ? $"{userType.Name} id" : "User id", "empty: a visitor");
        var roles = Field(request, "roles", "Roles", "empty: their own", "role-names");
        var claims = isStored ? null : Field(request, "claims", "Claims", "tenant=7, level=2");
        var privilege = request["privilege"] ?? "read";
        var key = Field(request, "key", "Record key", "empty: some record");
        var heading = Parts.Heading(
            "May this user do this, and why?",
            "The answer comes from the policy in force and the app's real data. Nothing is changed."
        );
        var reply = request["go"] is null ? null : await Reply(request, resources);
        return Of(
            $"""
            {heading}
            <form class="panel ask">
            {user}{roles}{claims}
            <label>Privilege<input name="privilege" value="{privilege}" list="privilege-names" required
            autocomplete="off"></label>
            <label>Resource<select name="resource">{options}</select></label>
            {key}<button class="primary" name="go" value="1">Ask</button>
            {Suggestions("role-names", request.Model.Roles.All.Select(role => role.Name))}
            {Suggestions("privilege-names", request.Model.Privileges.Names.Values)}
            </form>
            {reply}
            """
        );
    }

    private static Html Field(ExplorerRequest request, string name, string label, string hint, string? list = null)
    {
        var suggestions = list is null ? null : Of($" list=\"{list}\"");
        var attributes = Of($"""name="{name}" value="{request[name]}" placeholder="{hint}"{suggestions}""");
        return Of($"""<label>{label}<input {attributes} autocomplete="off"></label>""");
    }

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
            when (error
                    is QuestionException
                        or RuleEvaluationException
                        or RelationNotLoadedException
                        or MissingInputException
            )
        {
            return Of($"""<p class="alert bad" id="answer" role="alert">{error.Message}</p>""");
        }
    }

    private static Html Draw(ExplorerRequest request, Answer answer)
    {
        var explanation = answer.Explanation;
        var (tone, word) = answer switch
        {
            { Explanation.Allowed: false } => ("bad", "Refused"),
            { IsAboutType: true } => ("maybe", "Possible"),
            _ => ("good", "Allowed"),
        };
        var because =
            explanation.Allowed && answer.IsAboutType
                ? $"Some {explanation.Resource} could qualify. Give a key to ask about one."
                : $"Because {explanation.Because}.";
        var typo =
            request.Policy.Planner.KeyOf(explanation.Privilege).Length == 0
                ? $" The policy never names the privilege '{explanation.Privilege}'."
                : "";
        var verdict = Of($"{Parts.Badge(tone, word)}<span>{because}{typo}</span>");
        var roles = answer.Roles.Length == 0 ? "none" : answer.Roles;
        var held = explanation.Allowed ? null : ExplanationTree.User(explanation);
        var filter = answer.Filter is var (title, text)
            ? Of($"""<h2>{title}</h2><pre class="panel" id="filter">{text}</pre>""")
            : null;
        return Of(
            $"""
            <section class="panel answer" id="answer"><p class="verdict">{verdict}
            <span class="quiet">Roles: {roles}</span></p>
            {ExplanationTree.Draw(request, explanation)}{held}</section>
            {filter}
            """
        );
    }
}
