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
    [InlineData("--user Account --roles one", "long", "7", "INSERT INTO Accounts VALUES (7, 2)", "none", "AccountID")]
    public async Task An_app_that_follows_the_steps_compiles_starts_and_knows_its_admin(
        string options,
        string keyType,
        string id,
        string rows,
        string roleClaim,
        string key = "Id"
    )
    {
        StarterApp.Write(_workspace, keyType, key);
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

    [Theory]
    [InlineData("class Person(int id) { public Guid PersonId { get; set; } }", "Guid.TryParse", "PersonId")]
    [InlineData(
        "class Person { public int Id { get; set; } [Required, Key] public required string Login { get; init; } }",
        "is { } id",
        "Login"
    )]
    [InlineData("record Person(int TeamId, [property: Key] long Number);", "long.TryParse", "Number")]
    [InlineData(
        "class Person : Row, IHuman { } abstract class Row { public int Id { get; set; } }",
        "int.TryParse",
        "Id"
    )]
    [InlineData("class Person : IdentityUser<Guid> { public int TeamId { get; set; } }", "Guid.TryParse", "Id")]
    [InlineData(
        "record Person(int Id, Guid Code); class Map { void A() => b.Entity<Person>().HasKey(p => p.Code); }",
        "Guid.TryParse",
        "Code"
    )]
    [InlineData(
        "record Person(int Id, int N); class Map { void A() { b.Entity<Person>(); b.Entity<T>().HasKey(t => t.N); } }",
        "int.TryParse",
        "Id"
    )]
    public void The_user_is_found_by_the_key_that_EF_Core_would_take(string source, string parsing, string key)
    {
        StarterApp.Write(_workspace);
        _workspace.Write("Person.cs", source);

        var run = Workspace.Run("init", _workspace.Folder, "--user", "Person");

        Assert.Contains(parsing, run.Out, StringComparison.Ordinal);
        Assert.Contains($"(user => user.{key} == id)", run.Out, StringComparison.Ordinal);
    }

    [Fact]
    public void The_user_and_the_database_may_be_in_projects_that_the_app_refers_to()
    {
        _workspace.Write(
            "Web/Web.csproj",
            """<Project Sdk="Microsoft.NET.Sdk.Web"><ProjectReference Include="..\Data\Data.csproj" /></Project>"""
        );
        _workspace.Write(
            "Data/Data.csproj",
            """<Project><ProjectReference Include="../Core/Core.csproj" /></Project>"""
        );
        _workspace.Write("Data/Db.cs", "namespace Data; public class Db : DbContext { }");
        _workspace.Write("Core/Core.csproj", "<Project />");
        _workspace.Write("Core/Person.cs", "namespace Core; public record Person(int PersonId);");
        var packages = Path.GetDirectoryName(_workspace.Write("packages/Charter.AspNetCore.1.0.0.nupkg", ""))!;

        var run = Workspace.Run(
            "init",
            _workspace.PathOf("Web"),
            "--user",
            "Person",
            "--roles",
            "many",
            "--packages",
            packages
        );

        Assert.StartsWith(
            "Wrote app.charter.\nWrote ../Core/Role.cs.\nWrote ../nuget.config.\n",
            run.Out,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "dotnet add \"../Data\" package Charter.EntityFrameworkCore",
            run.Out,
            StringComparison.Ordinal
        );
        Assert.Contains("GetRequiredService<Db>().Set<Person>()", run.Out, StringComparison.Ordinal);
        Assert.Contains("AddRoles --project \"../Data\"", run.Out, StringComparison.Ordinal);
        Assert.Contains(
            "using Core\nuser Person\n",
            File.ReadAllText(_workspace.PathOf("Web/app.charter")).ReplaceLineEndings("\n"),
            StringComparison.Ordinal
        );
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
    [InlineData("A.cs", "record Pair([Key] int A, [Key] int B);", "--user Pair", 1, "single key")]
    [InlineData("A.cs", "namespace Api; record Account(int Id);", "--user Account", 1, "Api.Account or Shop.Models")]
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
