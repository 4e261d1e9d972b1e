using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Primitives;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Operating;

public sealed class StoredRuleTests : IDisposable
{
    private const string Grant = "role member { allow read on Dashboard }";

    private readonly TestDatabase _database = TestDatabase.Create(Provider.Sqlite);
    private CancellationTokenSource _changed = new();

    [Fact]
    public async Task A_row_is_checked_before_it_is_stored_so_a_later_revocation_holds()
    {
        await using var app = await Start();

        Assert.Equal("[]", await app.Text("POST /rules", Admin, new Rule(1, Grant)));
        await Eventually.True(async () => await app.Status("GET /", Ann) == 200);
        var typo = await app.Text("POST /rules", Admin, new Rule(2, "role member { allow read on Talk if Publised }"));
        Assert.Matches("rule\\(1,37\\): error CHR0203.*Published", typo);

        Assert.Equal("[]", await app.Text("DELETE /rules/1", Admin));
        await Eventually.True(async () => await app.Status("GET /", Ann) == 403);
        Assert.Empty(app.Log["ReloadFailed"]);
    }

    [Fact]
    public async Task A_check_sees_the_rows_of_an_open_transaction()
    {
        await using var app = await Start();
        await app.Text("POST /rules", Admin, new Rule(1, Grant));
        await app.Text("POST /rules", Admin, new Rule(2, "role boss { includes member }"));

        Assert.Contains("CHR0205", await app.Text("DELETE /rules/1", Admin));
        Assert.Empty(await app.Provider.CheckRulesAsync());
        Assert.Contains("edition", Assert.Single(await app.Provider.CheckRulesAsync("edition 1")));
    }

    [Fact]
    public async Task Permissions_kept_as_data_take_effect_without_a_reload()
    {
        await using var app = await Start();
        await app.Text(
            "POST /folders",
            Admin,
            new Folder
            {
                Id = 1,
                Shares =
                {
                    new Share { UserId = 1, Level = "read" },
                },
            }
        );

        Assert.Equal((200, 403), (await app.Status("GET /folders/1", Ann), await app.Status("GET /folders/1", Bob)));
        await app.Text("DELETE /shares", Admin);
        Assert.Equal(403, await app.Status("GET /folders/1", Ann));
        Assert.Single(app.Log["Loaded"]);
    }

    [Theory]
    [InlineData("", "edition 2")]
    [InlineData("edition 2", "")]
    public async Task A_reload_cannot_change_the_edition(string before, string after)
    {
        await using var app = await new TestApp
        {
            Policy = $"{before} context Dashboard",
            Options = options => options.ReloadInterval = TimeSpan.FromMilliseconds(5),
        }.Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));

        await File.WriteAllTextAsync(app.PolicyFile, $"{after} context Dashboard {Grant}");
        await Eventually.True(() =>
            app.Log["ReloadFailed"]
                .Exists(entry => entry.Error!.Message.Contains("Restart the app to change the edition"))
        );
        Assert.Equal(403, await app.Status("GET /", Ann));

        await File.WriteAllTextAsync(app.PolicyFile, $"{before} context Dashboard {Grant}");
        await Eventually.True(async () => await app.Status("GET /", Ann) == 200);
    }

    public void Dispose()
    {
        _database.Dispose();
        _changed.Dispose();
    }

    private static async Task AddStoredRules(PolicyBuilder<ClaimsUser> policy, IServiceProvider services)
    {
        var db = services.GetRequiredService<Store>();
        await db.Database.EnsureCreatedAsync();
        foreach (var rule in await db.Set<Rule>().AsNoTracking().ToListAsync())
        {
            policy.AddText(rule.Text, $"rule {rule.Id}");
        }
    }

    private Task<TestApp> Start() =>
        new TestApp
        {
            Policy = """
                edition 2
                context Dashboard
                resource Folder { allow read if Shares.any(share => share.UserId == user.Id and share.Level == "read") }
                """,
            Options = options => options.ReloadInterval = TimeSpan.FromMilliseconds(5),
            Charter = services => services.AddCharter("app.charter").AddRules(AddStoredRules, _ => NextChange()),
            Services = services => services.AddDbContext<Store>(options => _database.Configure(options).UseCharter()),
        }.Start(app =>
        {
            app.MapGet("/", () => "").Guard("read", "Dashboard");
            app.MapGet("/folders/{id}", (Authorized<Folder> folder) => "").Guard<Folder>();
            var admin = app.MapGroup("").Unguarded();
            admin.MapPost("/rules", Add);
            admin.MapDelete("/rules/{id}", Remove);
            admin.MapPost("/folders", (Folder folder, Store db) => db.Add(folder).Context.SaveChangesAsync());
            admin.MapDelete("/shares", (Store db) => db.Set<Share>().ExecuteDeleteAsync());
        });

    private CancellationChangeToken NextChange()
    {
        _changed = new();
        return new CancellationChangeToken(_changed.Token);
    }

    private async Task<IReadOnlyList<string>> Add(Rule rule, Store db, IServiceProvider services)
    {
        var errors = await services.CheckRulesAsync(rule.Text);
        if (errors.Count == 0)
        {
            db.Add(rule);
            await db.SaveChangesAsync();
            await _changed.CancelAsync();
        }

        return errors;
    }

    private async Task<IReadOnlyList<string>> Remove(int id, Store db, IServiceProvider services)
    {
        await using var transaction = await db.Database.BeginTransactionAsync();
        await db.Set<Rule>().Where(rule => rule.Id == id).ExecuteDeleteAsync();
        var errors = await services.CheckRulesAsync();
        if (errors.Count == 0)
        {
            await transaction.CommitAsync();
            await _changed.CancelAsync();
        }

        return errors;
    }

    public sealed record Rule(int Id, string Text);

    public sealed class Folder
    {
        public int Id { get; set; }

        public List<Share> Shares { get; init; } = [];
    }

    public sealed class Share
    {
        public int Id { get; set; }

        public int UserId { get; set; }

        public string Level { get; set; } = "";
    }

    public sealed class Store(DbContextOptions<Store> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Rule>();
            modelBuilder.Entity<Folder>();
        }
    }
}
