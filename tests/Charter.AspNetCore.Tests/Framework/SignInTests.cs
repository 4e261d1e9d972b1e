using Charter.AspNetCore.Tests.Users;
using Charter.TestSupport.Databases;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Mvc.Authorization;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Framework;

public class SignInTests
{
    [Fact]
    public async Task The_pages_of_identity_need_no_declaration()
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        await using var app = await new TestApp
        {
            HasPages = true,
            Services = services =>
                services
                    .AddDbContext<SchemeTests.Accounts>(options => database.Configure(options))
                    .AddDefaultIdentity<IdentityUser>()
                    .AddEntityFrameworkStores<SchemeTests.Accounts>(),
        }.Start();

        Assert.DoesNotContain("Identity", Assert.Single(app.Log["Undeclared"]).Message);
        Assert.Equal(
            (200, 200),
            (await app.Status("GET /Identity/Account/Login"), await app.Status("GET /Identity/Account/AccessDenied"))
        );
        Assert.Contains(
            "/Identity/Account/Login",
            (await app.Send("GET /Identity/Account/Manage")).Headers.Location?.ToString()
        );
    }

    [Fact]
    public async Task A_sign_in_page_that_declares_nothing_says_so_and_does_not_redirect_to_itself()
    {
        await using var app = await new TestApp
        {
            Environment = "Development",
            Controllers = [typeof(AccountController)],
            Services = services => services.AddAuthentication("Cookies").AddCookie(),
        }.Start();

        var response = await app.Send("GET /Account/Login");

        Assert.Equal((401, null), ((int)response.StatusCode, response.Headers.Location));
        Assert.Contains("declares nothing", await response.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task Guards_see_the_user_of_the_scheme_that_a_global_filter_names()
    {
        await using var app = await new TestApp
        {
            Controllers = [typeof(ApiTests.TalksController)],
            Services = services =>
                services
                    .Configure<MvcOptions>(options =>
                        options.Filters.Add(
                            new AuthorizeFilter(
                                new AuthorizationPolicyBuilder(HeaderScheme.Name).RequireAuthenticatedUser().Build()
                            )
                        )
                    )
                    .AddAuthentication("Cookies")
                    .AddCookie(),
        }.Start();

        Assert.Equal(
            ["one", "403", "401"],
            [await app.Text("GET /talks/1", Ann), await app.Text("GET /talks/1", Bob), await app.Text("GET /talks/1")]
        );
    }

    public class AccountController : Controller
    {
        public string Login() => "form";
    }
}
