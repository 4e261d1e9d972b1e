namespace Charter.Guards.Tests.RandomEndpoints;

/// <summary>Writes an endpoint as a developer would, in a namespace of its own.</summary>
internal sealed class BlueprintSource(Blueprint plan)
{
    public const string Usings = """
        using System; using System.Collections.Generic; using System.Linq;
        using Charter; using Charter.Guards.Tests.Support; using Charter.Guards.Tests.RandomEndpoints;
        using Microsoft.AspNetCore.Builder; using Microsoft.AspNetCore.Mvc; using Microsoft.AspNetCore.Mvc.RazorPages;
        """;

    private List<Slot> InBody => plan.Slots.FindAll(slot => slot.InBody);

    private string Waived =>
        string.Join(", ", plan.Slots.Where(slot => slot.IsWaived).Select(slot => $"\"{slot.Key}\""));

    public override string ToString() =>
        $$"""
            namespace App{{plan.Seed}}
            {
                {{string.Concat(InBody.Where(slot => slot.Member != slot.Property).Select(PartClass))}}
                public class Body { {{string.Concat(InBody.Select(BodyMember))}} }
                {{Handler()}}
            }

            """;

    private static string KeyType(Slot slot) => slot.IsSlug ? "string" : "int?";

    private static string PartClass(Slot slot) =>
        $"public class {slot.Member} {{ public {KeyType(slot)} {slot.Property} {{ get; set; }} }} ";

    private static string BodyMember(Slot slot)
    {
        var type = slot.Place switch
        {
            Place.BodyList => "List<int>",
            Place.NestedBody => slot.Member,
            Place.NestedList => $"List<{slot.Member}>",
            _ => KeyType(slot),
        };
        return $"public {type} {slot.Member} {{ get; set; }} ";
    }

    private static string Parameter(Slot slot) =>
        slot.Place switch
        {
            Place.QueryList => $"[FromQuery] int[] {slot.Name}",
            Place.Header => $"[FromHeader(Name = \"{slot.Header}\")] {KeyType(slot)} {slot.Name}",
            _ => $"{KeyType(slot)} {slot.Name}",
        };

    private static string Value(Slot slot) =>
        slot.Place switch
        {
            Place.Body or Place.BodyList => $"body?.{slot.Property}",
            Place.NestedBody => $"body?.{slot.Member}?.{slot.Property}",
            Place.NestedList => $"body?.{slot.Member}?.Select(part => part.{slot.Property})",
            _ => slot.Name,
        };

    private string Handler() =>
        plan.Style switch
        {
            Style.Minimal =>
                $$"""
                public static class Entry
                {
                    public static void Map(WebApplication app) => app.MapGroup(""){{Calls(outer: true)}}
                        .MapPost("{{plan.Route}}", ({{Parameters()}}) => {{Work()}}){{Calls(
                    outer: false
                )}}.WaiveKey({{Waived}});
                }
                """,
            Style.Page => $$"""
                {{Attributes(outer: true)}} [IgnoreAntiforgeryToken]
                public class Entry : PageModel
                {
                    [Unguarded] public void OnGet() { }
                    {{Attributes(outer: false)}} [WaiveKey({{Waived}})]
                    public IActionResult OnPost({{Parameters()}}) => Content({{Work()}});
                }
                """,
            _ => $$"""
                {{Attributes(outer: true)}}
                public class GoController : Controller
                {
                    {{(plan.Style == Style.Controller ? $"[HttpPost(\"{plan.Route}\")]" : "")}}
                    {{Attributes(outer: false)}} [WaiveKey({{Waived}})]
                    public string Run({{Parameters()}}) => {{Work()}};
                }
                """,
        };

    private string Parameters()
    {
        var parameters = plan.Slots.Where(slot => !slot.InBody).Select(Parameter).Append("[FromServices] Desk db");
        return string.Join(", ", InBody.Count == 0 ? parameters : parameters.Append("[FromBody] Body body"));
    }

    /// <summary>A waiver is a promise, so the handler leaves a waived key alone.</summary>
    private string Work()
    {
        string Sent(string type) =>
            string.Join(", ", plan.Slots.Where(slot => slot.Type == type && !slot.IsWaived).Select(Value));

        // Without the key of a ticket, a project in the query only filters a list.
        var hasTicketKey = plan.Slots.Exists(slot => slot is { Type: "Ticket", IsWaived: false, IsSlug: false });
        var filters = !hasTicketKey && plan.Slots.Exists(slot => slot is { Type: "Project", InRoute: false });
        var lists =
            plan.Guards.Exists(guard => guard is { Attribute: "Guard", Type: "Ticket" })
            && !plan.Slots.Exists(slot => slot.IsWaived);
        var projects = filters ? "" : Sent("Project");
        return $"Handlers.Act(db, [{projects}], [{Sent("Ticket")}], {(lists ? "true" : "false")})";
    }

    private IEnumerable<string> Settings(GuardPart guard)
    {
        if (guard.Key is not null)
        {
            yield return $"Key = \"{guard.Key}\"";
        }

        if (guard.ParentKey is not null)
        {
            yield return $"Parent = typeof(Project), ParentKey = \"{guard.ParentKey}\"";
            yield return $"ParentPrivilege = \"{plan.Privilege}\"";
        }
    }

    private string Attributes(bool outer) =>
        string.Concat(
            plan.Guards.Where(guard => guard.IsOuter == outer)
                .Select(guard =>
                {
                    var arguments = string.Join(", ", Settings(guard).Prepend($"\"{plan.Privilege}\""));
                    return $"[{guard.Attribute}<{guard.Type}>({arguments})]";
                })
        );

    private string Calls(bool outer) =>
        string.Concat(
            plan.Guards.Where(guard => guard.IsOuter == outer)
                .Select(guard =>
                {
                    var settings = string.Join(", ", Settings(guard));
                    var type = $"{guard.Attribute}Attribute<{guard.Type}>";
                    return $".Guard(new {type}(\"{plan.Privilege}\") {{ {settings} }})";
                })
        );
}
