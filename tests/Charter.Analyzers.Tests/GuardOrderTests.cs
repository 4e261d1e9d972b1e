using Charter.Analyzers.Tests.Support;

namespace Charter.Analyzers.Tests;

public class GuardOrderTests
{
    private const string Guard = ".Guard(new GuardAttribute<Talk>(\"read\") { Supplied = true })";
    private const string Lambda =
        ".AddEndpointFilter((c, next) => { c.HttpContext.SupplyRecord(new Talk()); return next(c); })";
    private const string Map = ".MapGet(\"/\", () => 1)";
    private const string Supply = "c.HttpContext.SupplyRecord(new Talk());";
    private const string Before = $"public override void OnActionExecuting(ActionExecutingContext c) {{ {Supply} }}";
    private const string After = $"public override void OnActionExecuted(ActionExecutedContext c) {{ {Supply} }}";
    private const string Around =
        "public override async Task OnActionExecutionAsync(ActionExecutingContext c, ActionExecutionDelegate next)";

    private const string Usings = """
        using Microsoft.AspNetCore.Builder; using Microsoft.AspNetCore.Http; using Microsoft.AspNetCore.Mvc; using Microsoft.AspNetCore.Mvc.Filters;
        """;

    [Theory]
    [InlineData(true, $"app{Map}{Guard}{Lambda};")]
    [InlineData(true, $"app{Map}{Guard}.WithName(\"a\").AddEndpointFilter<Loader>();")]
    [InlineData(true, $"app{Map}{Guard}.AddEndpointFilter(new Loader().InvokeAsync);")]
    [InlineData(true, $"var group = app.MapGroup(\"/\"){Guard}; group{Map}{Lambda}; group{Map}{Lambda};")]
    [InlineData(false, $"app{Map}{Lambda}{Guard};")]
    [InlineData(false, $"var group = app.MapGroup(\"/\"){Lambda}; group{Map}{Guard}{Lambda};")]
    [InlineData(false, $"app{Map}{Guard}.AddEndpointFilter((c, next) => next(c));")]
    [InlineData(
        false,
        $"app{Map}{Guard}.AddEndpointFilter((c, next) => {{ c.HttpContext.SupplyRecord(new Conference()); return next(c); }});"
    )]
    [InlineData(false, $"app{Map}.Guard<Talk>(\"read\"){Lambda};")]
    public async Task An_endpoint_filter_must_be_added_before_the_guard(bool warns, string statements) =>
        await AssertWarns(
            warns,
            $$"""
            class Loader : IEndpointFilter
            {
                public ValueTask<object?> InvokeAsync(EndpointFilterInvocationContext c, EndpointFilterDelegate next) { {{Supply}} return next(c); }
            }
            class Startup { void Run(WebApplication app) { {{statements}} } }
            """
        );

    [Theory]
    [InlineData(true, After)]
    [InlineData(true, $"{Around} {{ await next(); {Supply} }}")]
    [InlineData(false, Before)]
    [InlineData(false, Before + After)]
    [InlineData(false, $"{Around} {{ if (c.Canceled()) {{ await next(); return; }} {Supply} await next(); }}")]
    public async Task An_MVC_filter_must_supply_before_the_action(bool warns, string methods)
    {
        const string Action = "[Guard<Talk>(\"read\", Supplied = true)] public void Show() { }";
        const string Extension =
            "static class Extensions { public static bool Canceled(this ActionExecutingContext c) => false; }";

        await AssertWarns(warns, $"class Talks : Controller {{ {methods} {Action} }} {Extension}");
        await AssertWarns(
            warns,
            $"class Load : ActionFilterAttribute {{ {methods} }} class Talks : Controller {{ [Load] {Action} }} {Extension}"
        );
        await AssertWarns(
            warns,
            $"class Load : ActionFilterAttribute {{ {methods} }} [TypeFilter(typeof(Load))] class Talks : Controller {{ {Action} }} {Extension}"
        );
    }

    [Fact]
    public async Task The_action_itself_supplies_too_late() =>
        await AssertWarns(
            true,
            "class Talks : Controller { [Guard(Supplied = true)] public void Show() => HttpContext.SupplyRecord(new Talk()); }"
        );

    private static async Task AssertWarns(bool warns, string code) =>
        Assert.Equal(
            warns ? ["CHR0702"] : [],
            (await new Project(Usings + code).Analyze()).Select(diagnostic => diagnostic.Id)
        );
}
