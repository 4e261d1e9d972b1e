using Microsoft.AspNetCore.Mvc.Filters;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Guards;

public class ControllerTests
{
    [Theory]
    [InlineData("GET /Talks", null, "index")]
    [InlineData("GET /Talks/Details/2", null, "two")]
    [InlineData("GET /Talks/Details/1", Bob, "403")]
    [InlineData("GET /Talks/Details", Bob, "404")]
    [InlineData("GET /Talks/Details/x", Bob, "404")]
    [InlineData("GET /Talks/New", null, "401")]
    [InlineData("GET /Talks/New", Ann, "new")]
    [InlineData("POST /Talks/Edit/1", Ann, "1")]
    [InlineData("POST /Talks/Edit/2", Ann, "403")]
    [InlineData("POST /Talks/Edit?id=1", Ann, "1")]
    [InlineData("POST /Talks/Edit?id=2", Ann, "403")]
    [InlineData("GET /Talks/Edit/2", Ann, "405")]
    [InlineData("GET /Talks/Publish/1", Ann, "published")]
    [InlineData("GET /Talks/Publish/2", Ann, "403")]
    [InlineData("GET /Talks/Archive/1", Ann, "403")]
    [InlineData("GET /Talks/Archive/1", Admin, "archived")]
    [InlineData("GET /Talks/Slides/1", Ann, "one")]
    [InlineData("GET /Talks/Slides/2", Ann, "403")]
    [InlineData("GET /Talks/Help/3", null, "help")]
    [InlineData("GET /Talks/Show/3", null, "401")]
    [InlineData("POST /Talks/Merge?sourceId=1&targetId=4", Ann, "one>four")]
    [InlineData("POST /Talks/Merge?sourceId=1&targetId=2", Ann, "403")]
    [InlineData("POST /Talks/Copy?from=2&to=1", Ann, "two>one")]
    [InlineData("POST /Talks/Copy?from=1&to=2", Ann, "403")]
    [InlineData("GET /Talks/Supplied?slug=one", Ann, "1")]
    [InlineData("GET /Talks/Supplied?slug=three", Ann, "403")]
    public async Task One_declaration_guards_a_resource_controller(string request, string? user, string expected)
    {
        await using var app = await new TestApp { Controllers = [typeof(TalksController)] }.Start();

        Assert.Equal(expected, await app.Text(request, user));
    }

    [Fact]
    public async Task A_form_cannot_name_another_record_than_the_route()
    {
        await using var app = await new TestApp { Controllers = [typeof(TalksController)] }.Start();

        Assert.Equal("1", await app.Text("POST /Talks/Edit/1", Ann, "id=3"));
        Assert.Equal("one", await app.Text("POST /Talks/Slides/1", Ann, "id=3&talk.Record.Slug=mine&Record.Id=3"));
        Assert.Equal("400", await app.Text("POST /Talks/Update/1", Ann, "Id=3"));
        Assert.Equal("403", await app.Text("POST /Talks/Update", Ann, "Id=3"));
        Assert.Equal("403", await app.Text("POST /Talks/Edit?id=1", Ann, "id=3"));
    }

    [Fact]
    public async Task A_new_record_that_no_database_sees_is_checked_as_it_was_bound()
    {
        await using var app = await new TestApp { Controllers = [typeof(TalksController)] }.Start();

        Assert.Equal(
            ["created", "403"],
            [
                await app.Text("POST /Talks/Create", Ann, "OwnerId=1"),
                await app.Text("POST /Talks/Create", Ann, "OwnerId=2"),
            ]
        );
    }

    [Fact]
    public async Task An_api_controller_refuses_before_it_validates()
    {
        await using var app = await new TestApp { Controllers = [typeof(ApiController)] }.Start();

        Assert.Equal(
            ["one", "403"],
            [await app.Text("GET /api/talks/1", Ann), await app.Text("GET /api/talks/1", Bob)]
        );
        Assert.Equal("one:new", await app.Text("PUT /api/talks/1", Ann, new { slug = "new" }));
        Assert.Equal(
            ["400", "403"],
            [
                await app.Text("PUT /api/talks/1", Ann, new { id = "x" }),
                await app.Text("PUT /api/talks/1", Bob, new { id = "x" }),
            ]
        );
    }

    [Theory]
    [InlineData("GET /Derived/Inherited", "1 member", "inherited")]
    [InlineData("GET /Derived/Inherited", null, "401")]
    [InlineData("GET /Derived/Overridden", "1 member", "403")]
    [InlineData("GET /Plain/Inherited", "1 member", "403")]
    [InlineData("GET /Plain/Inherited", "9 admin", "inherited")]
    [InlineData("GET /Anonymous/Open", null, "open")]
    [InlineData("GET /Anonymous/Closed", null, "401")]
    public async Task The_nearest_guard_holds(string request, string? user, string expected)
    {
        await using var app = await new TestApp
        {
            Controllers = [typeof(DerivedController), typeof(PlainController), typeof(AnonymousController)],
        }.Start();

        Assert.Equal(expected, await app.Text(request, user));
    }

    [Fact]
    public async Task An_action_behind_a_dynamic_route_is_guarded()
    {
        await using var app = await new TestApp { Controllers = [typeof(PlainController)] }.Start(app =>
            app.MapFallbackToController("Inherited", "Plain")
        );

        Assert.Equal(
            ["403", "inherited"],
            [await app.Text("GET /a/b/c/d/e", Ann), await app.Text("GET /a/b/c/d/e", Admin)]
        );
    }

    [GuardResource]
    public class TalksController : Controller
    {
        public string Index() => "index";

        public string Details(Authorized<Talk> talk) => talk.Record.Slug;

        public string New() => "new";

        [HttpPost]
        public string Create(Talk talk) => "created";

        [HttpPost]
        public int Edit(int id) => id;

        [HttpPost]
        public int Update(Talk talk) => talk.Id;

        public string Publish(int id) => "published";

        public string Archive(int id) => "archived";

        [Guard("update")]
        public string Slides(Authorized<Talk> talk) => ModelState.IsValid ? talk.Record.Slug : "invalid";

        [Unguarded]
        public string Help() => "help";

        [AllowAnonymous]
        public int Show(int id) => id;

        [GuardWith<MergeGuard>]
        public string Merge(Authorized<Talk> source, Authorized<Talk> target) =>
            $"{source.Record.Slug}>{target.Record.Slug}";

        [Guard("read", Key = "fromId"), Guard("update", Key = "toId")]
        public string Copy(
            [FromQuery(Name = "from")] int fromId,
            [FromQuery(Name = "to")] int toId,
            Authorized<Talk> from,
            Authorized<Talk> to
        ) => $"{from.Record.Slug}>{to.Record.Slug}";

        [BySlug, Guard("read", Supplied = true)]
        public int Supplied(Authorized<Talk> talk) => talk.Record.Id;
    }

    public sealed class BySlugAttribute : ActionFilterAttribute
    {
        public override void OnActionExecuting(ActionExecutingContext context) =>
            context.HttpContext.SupplyRecord(
                context
                    .HttpContext.RequestServices.GetRequiredService<World>()
                    .Talks.Find(talk => talk.Slug == context.HttpContext.Request.Query["slug"])
            );
    }

    public sealed class MergeGuard(Access access) : IGuard
    {
        public async ValueTask<bool> AllowsAsync(GuardContext context)
        {
            await access.DemandAsync("update", await context.LoadAsync<Talk>("targetId"));
            return await access.CanAsync("delete", await context.LoadAsync<Talk>("sourceId"));
        }
    }

    [ApiController, Route("api/talks"), GuardResource<Talk>]
    public class ApiController : ControllerBase
    {
        [HttpGet("{id}")]
        public string GetTalk(Authorized<Talk> talk) => talk.Record.Slug;

        [HttpPut("{id}")]
        public string PutTalk(Authorized<Talk> talk, TalkForm form) => $"{talk.Record.Slug}:{form.Slug}";
    }

    [Guard("read", "Dashboard")]
    public abstract class BaseController : Controller
    {
        public string Inherited() => "inherited";

        [Guard("read", "Dashboard")]
        public virtual string Overridden() => "base";
    }

    [Guard<Talk>("update")]
    public class DerivedController : BaseController
    {
        public override string Overridden() => "derived";
    }

    public class PlainController : BaseController;

    [AllowAnonymous]
    public class AnonymousController : Controller
    {
        public string Open() => "open";

        [Guard("read", "Dashboard")]
        public string Closed() => "closed";
    }
}
