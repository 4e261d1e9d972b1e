using System.Security.Cryptography;
using Charter.TestSupport.Databases;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Identity.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Charter.AspNetCore.Tests.Users;

public class SchemeTests
{
    [Fact]
    public async Task Cookies_redirect_pages_and_not_apis()
    {
        await using var app = await new TestApp
        {
            HasPages = true,
            Services = services => services.AddAuthentication("Cookies").AddCookie(),
        }.Start(app =>
        {
            app.MapPost("/sign-in", () => Results.SignIn(HeaderScheme.Principal(World.Ann))).AllowAnonymous();
            app.MapGet("/api/{id}", (Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
        });

        Assert.Equal(
            "http://localhost/Account/Login?ReturnUrl=%2FTalks%2FView%2F1",
            (await app.Send("GET /Talks/View/1")).Headers.Location?.ToString()
        );
        var challenge = await app.Send("GET /api/1");
        Assert.Equal((401, null), ((int)challenge.StatusCode, challenge.Headers.Location));

        KeepCookie(app, await app.Send("POST /sign-in"));
        Assert.Equal(
            ["one", "one", "403"],
            [await app.Text("GET /Talks/View/1"), await app.Text("GET /api/1"), await app.Text("GET /api/3")]
        );
        Assert.Contains("/Account/AccessDenied", (await app.Send("GET /Talks/View/3")).Headers.Location?.ToString());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task The_claims_of_a_bearer_token_convert_to_what_they_are_compared_with(bool isDefaultScheme)
    {
        var key = new SymmetricSecurityKey(RandomNumberGenerator.GetBytes(32));
        var ticket = new Ticket(7, Guid.NewGuid());
        await using var app = await new TestApp
        {
            Policy = "role agent { allow read on Ticket if OwnerId == user.Id and Tenant == user.Claims.tenant }",
            Charter = services =>
                services
                    .AddCharter("app.charter")
                    .AddLoader((Guid _, HttpContext _) => Task.FromResult<Ticket?>(ticket)),
            Services = services =>
                services
                    .AddAuthentication(isDefaultScheme ? "Bearer" : HeaderScheme.Name)
                    .AddJwtBearer(options =>
                        options.TokenValidationParameters = new()
                        {
                            IssuerSigningKey = key,
                            ValidateAudience = false,
                            ValidateIssuer = false,
                        }
                    ),
        }.Start(app =>
        {
            var endpoint = app.MapGet("/tickets/{id}", () => "ticket").Guard<Ticket>();
            _ = isDefaultScheme
                ? endpoint
                : endpoint
                    .RequireAuthorization(new AuthorizeAttribute { AuthenticationSchemes = "Bearer" })
                    .AllowAnonymous();
        });
        var request = $"GET /tickets/{Guid.NewGuid()}";

        var challenge = await app.Send(request);
        Assert.Equal((401, "Bearer"), ((int)challenge.StatusCode, challenge.Headers.WwwAuthenticate.ToString()));
        Assert.Equal(
            ["ticket", "403", "403"],
            [await With("7", $"{ticket.Tenant}"), await With("8", $"{ticket.Tenant}"), await With("7", "no guid")]
        );

        Task<string> With(string id, string tenant)
        {
            app.Client.DefaultRequestHeaders.Authorization = new(
                "Bearer",
                new JsonWebTokenHandler().CreateToken(
                    new SecurityTokenDescriptor
                    {
                        Claims = new Dictionary<string, object>
                        {
                            ["sub"] = id,
                            ["tenant"] = tenant,
                            ["role"] = "agent",
                        },
                        SigningCredentials = new(key, SecurityAlgorithms.HmacSha256),
                    }
                )
            );
            return app.Text(request);
        }
    }

    [Fact]
    public async Task An_identity_user_gets_the_roles_of_the_principal()
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        await using var app = await new TestApp
        {
            Policy = "role editor { allow read on Talk if Slug == user.UserName }",
            Charter = services =>
                services
                    .AddCharter<IdentityUser>("app.charter", (principal, services) =>
                        services.GetRequiredService<UserManager<IdentityUser>>().GetUserAsync(principal)
                    )
                    .AddLoader(
                        (int id, HttpContext context) =>
                            Task.FromResult(context.RequestServices.GetRequiredService<World>().Load(id))
                    ),
            Services = services =>
            {
                services.AddDbContext<Accounts>(options => database.Configure(options).UseCharter());
                services.AddIdentity<IdentityUser, IdentityRole>().AddEntityFrameworkStores<Accounts>();
                services.Configure<SecurityStampValidatorOptions>(options =>
                    options.ValidationInterval = TimeSpan.Zero
                );
            },
        }.Start(app =>
        {
            app.MapPost(
                    "/sign-in",
                    async (Accounts db, SignInManager<IdentityUser> signIn, RoleManager<IdentityRole> roles) =>
                    {
                        var user = new IdentityUser("three");
                        await db.Database.EnsureCreatedAsync();
                        await roles.CreateAsync(new IdentityRole("editor"));
                        await signIn.UserManager.CreateAsync(user);
                        await signIn.UserManager.AddToRoleAsync(user, "editor");
                        await signIn.SignInAsync(user, isPersistent: false);
                    }
                )
                .AllowAnonymous();
            app.MapGet("/talks/{id}", (Authorized<Talk> talk) => talk.Record.Slug).Guard<Talk>();
        });

        Assert.Equal("401", await app.Text("GET /talks/3"));
        KeepCookie(app, await app.Send("POST /sign-in"));
        Assert.Equal(["three", "403"], [await app.Text("GET /talks/3"), await app.Text("GET /talks/1")]);
    }

    [Fact]
    public async Task An_app_without_a_default_scheme_answers_401()
    {
        await using var app = await new TestApp
        {
            Services = services =>
                services
                    .Configure<AuthenticationOptions>(options => options.DefaultScheme = null)
                    .AddAuthentication()
                    .AddCookie(),
        }.Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));

        Assert.Equal(401, await app.Status("GET /"));
    }

    private static void KeepCookie(TestApp app, HttpResponseMessage response) =>
        app.Client.DefaultRequestHeaders.Add("Cookie", response.Headers.GetValues("Set-Cookie").Single().Split(';')[0]);

    public sealed record Ticket(int OwnerId, Guid Tenant);

    public sealed class Accounts(DbContextOptions<Accounts> options) : IdentityDbContext(options);
}
