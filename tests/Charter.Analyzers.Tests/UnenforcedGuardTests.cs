using Charter.Analyzers.Tests.Support;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Tests;

public class UnenforcedGuardTests
{
    private const string Guard = "[Guard<Talk>(\"read\")]";
    private const string Show = "public int Show(int id) => id;";
    private const string Fast = "FastEndpoints.BaseEndpoint";
    private const string Component = "Microsoft.AspNetCore.Components.ComponentBase";

    private const string Prelude = """
        using Microsoft.AspNetCore.Builder; using Microsoft.AspNetCore.Mvc;
        namespace FastEndpoints { abstract class BaseEndpoint { public virtual void Configure() { } } }
        class BindServiceMethodAttribute : Attribute;

        """;

    private static readonly MetadataReference GraphQL = Project.Compile("HotChocolate.Types", []).ToMetadataReference();

    [Theory]
    [InlineData(true, $"class Query {{ {Guard} {Show} }}")]
    [InlineData(true, $"{Guard} class Service {{ {Show} }}")]
    [InlineData(true, $"class Talks : Controller {{ {Guard} private void Load() {{ }} }}")]
    [InlineData(true, $"class Talks : Controller {{ {Guard} [NonAction] {Show} }}")]
    [InlineData(true, $"{Guard} class Export : {Fast} {{ public override void Configure() {{ }} }}")]
    [InlineData(true, $"class Export : {Fast} {{ {Guard} {Show} }}")]
    [InlineData(true, $"{Guard} class Card : {Component};")]
    [InlineData(true, $"class Card : {Component} {{ {Guard} {Show} }}")]
    [InlineData(false, $"{Guard} [Microsoft.AspNetCore.Components.Route(\"/\")] class Home : {Component};")]
    [InlineData(false, $"{Guard} class Export : {Fast};")]
    [InlineData(false, $"{Guard} class Talks : ControllerBase {{ {Guard} {Show} }}")]
    [InlineData(false, $"class Actions {{ {Guard} {Show} }} class TalksController : Actions;")]
    [InlineData(
        false,
        $"class Edit : Microsoft.AspNetCore.Mvc.RazorPages.PageModel {{ {Guard} public void OnGet() {{ }} }}"
    )]
    [InlineData(false, $"class Chat : Microsoft.AspNetCore.SignalR.Hub {{ {Guard} {Show} }}")]
    [InlineData(false, $"[BindServiceMethod] class TalksBase; class Talks : TalksBase {{ {Guard} {Show} }}")]
    [InlineData(false, $"class Api {{ {Guard} {Show} void Map(WebApplication app) => app.MapGet(\"/\", Show); }}")]
    [InlineData(false, $"class Api {{ void Map(WebApplication app) => app.MapGet(\"/\", {Guard} () => 1); }}")]
    [InlineData(false, $"class Service {{ [Unguarded] {Show} }}")]
    public async Task A_guard_that_nothing_runs_gets_a_warning(bool warns, string code) =>
        Assert.Equal(warns ? ["CHR0703"] : [], await Codes(code, GraphQL));

    [Fact]
    public async Task A_method_of_a_library_may_be_mapped_elsewhere_unless_the_library_serves_GraphQL()
    {
        const string Code = $"public class Query {{ {Guard} {Show} }}";

        Assert.Empty(await Codes(Code));
        Assert.Equal(["CHR0703"], await Codes(Code, GraphQL));
    }

    private static async Task<IEnumerable<string>> Codes(string code, params MetadataReference[] libraries) =>
        (await new Project(Prelude + code, libraries).Analyze()).Select(diagnostic => diagnostic.Id);
}
