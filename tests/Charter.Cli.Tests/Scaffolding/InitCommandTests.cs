using System.Security.Claims;
using Charter.Cli.Tests.Support;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.Cli.Tests.Scaffolding;

public sealed class InitCommandTests : IDisposable
{
    private const string SomeGuid = "0A000000-0000-0000-0000-000000000001";

    private readonly Workspace _workspace = new();

    public void Dispose() => _workspace.Dispose();

    [Theory]
    [InlineData("", "int", "7", "INSERT INTO Accounts VALUES (7)", "admin")]
    [InlineData("--user Account", "string", "ada", "INSERT INTO Accounts VALUES ('ada')", "admin")]
    [InlineData(
        "--user Account --roles one",
        "Guid",
        SomeGuid,
        $"INSERT INTO Accounts (Id, RoleId) VALUES ('{SomeGuid}', 2)",
        "none"
    )]
    [InlineData(
        "--user Shop.Models.Account --roles many",
        "int",
        "7",
        "INSERT INTO Accounts VALUES (7); INSERT INTO AccountRole (RolesId, UsersId) VALUES (2, 7)",
        "none"
    )]
    public async Task An_app_that_follows_the_steps_compiles_starts_and_knows_its_admin(
        string options,
        string keyType,
        string id,
        string rows,
        string roleClaim
    )
    {
        StarterApp.Write(_workspace, keyType);
        var run = Workspace.Run([
            "init",
            _workspace.Folder,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));

        var (app, database) = StarterApp.Follow(_workspace, run.Out, db =>
            db.UseSqlite($"Data Source={_workspace.PathOf("shop.db")};Pooling=false")
        );
        await using (app)
        {
            using (var scope = app.Services.CreateScope())
            {
                var db = (DbContext)scope.ServiceProvider.GetRequiredService(database);
                await db.Database.EnsureCreatedAsync();
                await db.Database.ExecuteSqlRawAsync(rows);
            }

            var admin = new ClaimsPrincipal(
                new ClaimsIdentity([new(ClaimTypes.NameIdentifier, id), new(ClaimTypes.Role, roleClaim)], "test")
            );
            app.Use(
                (context, next) =>
                {
                    context.User = context.Request.Query.ContainsKey("signedIn") ? admin : context.User;
                    return next(context);
                }
            );
            app.MapGet("/", (Access access) => $"{access.Can("index", "Home")} {access.Can("delete", "Home")}");
            app.Urls.Add("http://127.0.0.1:0");
            await app.StartAsync();

            using var client = new HttpClient(new HttpClientHandler { UseProxy = false })
            {
                BaseAddress = new(app.Urls.Single()),
            };
            Assert.Equal("True False", await client.GetStringAsync("/"));
            Assert.Equal("True True", await client.GetStringAsync("/?signedIn"));
        }
    }

    [Fact]
    public void No_file_is_overwritten()
    {
        StarterApp.Write(_workspace);
        _workspace.Write("app.charter", "# mine");
        _workspace.Write("Models/Role.cs", "// mine");
        var before = Snapshot();

        var run = Workspace.Run("init", _workspace.PathOf("Shop.csproj"), "--user", "Account", "--roles", "many");

        Assert.StartsWith(
            "Kept app.charter, which exists.\nKept Models/Role.cs, which exists.\n",
            run.Out,
            StringComparison.Ordinal
        );
        Assert.Equal(before, Snapshot());
    }

    [Fact]
    public void The_steps_fit_the_project()
    {
        _workspace.Write("Site.csproj", """<Project Sdk="Microsoft.NET.Sdk.Web" />""");
        _workspace.Write("Pages/_ViewImports.cshtml", "");

        var run = Workspace.Run("init", _workspace.Folder);

        Assert.Contains(
            "To Pages/_ViewImports.cshtml, add:\n\n    @addTagHelper *, Charter.AspNetCore\n",
            run.Out,
            StringComparison.Ordinal
        );
        Assert.Matches(@"dotnet add package Charter\.AspNetCore --version \d+\.\d+\.\d+[-.\w]*\n", run.Out);
        Assert.DoesNotContain("EntityFrameworkCore", run.Out, StringComparison.Ordinal);
        Assert.Contains("edition 2", File.ReadAllLines(_workspace.PathOf("app.charter")));
        Assert.Equal("No problems found.\n", Workspace.Run("check", _workspace.Folder).Out);
    }

    [Theory]
    [InlineData("Other.csproj", "", "", 1, "more than one project")]
    [InlineData("Shop.csproj", "<Project Sdk=\"Microsoft.NET.Sdk\" />", "", 1, "not an ASP.NET Core project")]
    [InlineData("A.cs", "", "--user Acount", 1, "Did you mean 'Account'?")]
    [InlineData("A.cs", "class Person { }", "--user Person", 1, "no 'Id'")]
    [InlineData("Data/ShopDb.cs", "", "--user Account", 1, "no DbContext")]
    [InlineData(
        "Data/ShopDb.cs",
        "class ShopDb : IdentityDbContext<Account> { }",
        "--user Account --roles one",
        1,
        "Identity already stores"
    )]
    [InlineData(
        "A.cs",
        "public record Role(int Id);",
        "--user Account --roles one",
        1,
        "already has a class Role, in A.cs"
    )]
    [InlineData("A.cs", "", "--roles one", 2, "--roles needs --user")]
    [InlineData("A.cs", "", "--user Account --roles two", 2, "two")]
    public void What_cannot_be_done_is_explained_and_nothing_is_written(
        string file,
        string text,
        string options,
        int exitCode,
        string message
    )
    {
        StarterApp.Write(_workspace);
        _workspace.Write(file, text);
        var before = Snapshot();

        var run = Workspace.Run([
            "init",
            _workspace.Folder,
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);

        Assert.Equal(exitCode, run.ExitCode);
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
        Assert.Equal(before, Snapshot());
    }

    private Dictionary<string, string> Snapshot() =>
        Directory
            .GetFiles(_workspace.Folder, "*", SearchOption.AllDirectories)
            .ToDictionary(file => file, File.ReadAllText);
}
