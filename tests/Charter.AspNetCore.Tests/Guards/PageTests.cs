using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Guards;

public class PageTests
{
    [Theory]
    [InlineData("GET /Talks/View/2", Ann, "two")]
    [InlineData("GET /Talks/View/3", Ann, "403")]
    [InlineData("HEAD /Talks/View/3", Ann, "403")]
    [InlineData("GET /Talks/View/3?handler=unknown", Ann, "403")]
    [InlineData("POST /Talks/View/1?handler=delete", Ann, "deleted one")]
    [InlineData("POST /Talks/View/2?handler=delete", Ann, "403")]
    [InlineData("POST /Talks/View/2?handler=forgotten", Admin, "403")]
    [InlineData("GET /Talks/View/2?switch=1", Ann, "403")]
    [InlineData("GET /Talks/View/1?switch=1", Ann, "deleted one")]
    [InlineData("PUT /Talks/View/3", Ann, "405")]
    [InlineData("POST /Talks/View/3", Ann, "405")]
    [InlineData("GET /Talks/Edit?id=1", Ann, "edit 1")]
    [InlineData("GET /Talks/Edit?id=2", Ann, "403")]
    [InlineData("POST /Talks/Edit?id=2", Ann, "403")]
    [InlineData("GET /Talks/Result?n=1", Ann, "one")]
    [InlineData("GET /Talks/Result?n=3", Ann, "403")]
    [InlineData("GET /Dashboard", Ann, "403")]
    [InlineData("GET /Dashboard", Admin, "dashboard")]
    public async Task Each_handler_has_its_own_guard(string request, string? user, string expected)
    {
        await using var app = await new TestApp { HasPages = true }.Start();

        Assert.Equal(expected, await app.Text(request, user));
    }

    [Fact]
    public async Task Only_the_handler_without_a_guard_is_listed()
    {
        await using var app = await new TestApp { HasPages = true }.Start();

        Assert.Equal(
            "POST /Talks/View/{id} (/Talks/View OnPostForgotten)",
            Assert.Single(app.Log["Undeclared"]).Values["Endpoints"]
        );
    }

    public class ViewModel : PageModel
    {
        public string? Shown { get; private set; }

        [Guard]
        public void OnGet(Authorized<Talk> talk) => Shown = talk.Record.Slug;

        [Guard]
        public void OnPostDelete(Authorized<Talk> talk) => Shown = $"deleted {talk.Record.Slug}";

        public void OnPostForgotten() => Shown = "forgotten";

        public override void OnPageHandlerSelected(PageHandlerSelectedContext context)
        {
            if (context.HttpContext.Request.Query.ContainsKey("switch"))
            {
                context.HandlerMethod = context.ActionDescriptor.HandlerMethods.Single(handler =>
                    handler.Name == "Delete"
                );
            }
        }
    }

    [GuardResource]
    public class EditModel : PageModel
    {
        [BindProperty(SupportsGet = true)]
        public int Id { get; set; }

        public void OnGet() { }

        public IActionResult OnPost() => Page();
    }

    [GuardResult<Talk>("read")]
    public class ResultModel(World world) : PageModel
    {
        public Talk? Talk { get; private set; }

        public void OnGet(int n) => Talk = world.Load(n);
    }
}
