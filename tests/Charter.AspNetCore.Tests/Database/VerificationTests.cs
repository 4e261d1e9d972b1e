using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.AspNetCore.Tests.Database;

/// <summary>
/// In edition 2, a rule that the models cannot hold to stops the start-up or the reload, and waits for no user.
/// </summary>
public class VerificationTests
{
    private const string Good = "resource SealedLetter { allow read if Id > 0 }";
    private const string OnEncrypted = "resource SealedLetter { allow read  deny delete if Mail == user.Claims.email }";

    [DatabaseTheory]
    public async Task The_app_does_not_start(Provider provider)
    {
        using var database = TestDatabase.Create(provider);
        var app = App(database, "edition 2 " + OnEncrypted);

        var error = await Assert.ThrowsAsync<PolicyException>(() => app.Start());

        Assert.Contains("SealedLetter.Mail", error.Message);
        Assert.Empty(database.Commands.Texts);
    }

    [Fact]
    public async Task Edition_1_starts()
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        await using var app = await App(database, OnEncrypted).Start(map => map.MapGet("/", () => "up").Unguarded());

        Assert.Equal("up", await app.Text("GET /"));
    }

    [Fact]
    public async Task A_reload_keeps_the_last_good_policy()
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        await using var app = await App(database, "edition 2 " + Good)
            .Start(map => map.MapGet("/", (Policy policy) => policy.Version).Unguarded());
        var version = await app.Text("GET /");

        await File.WriteAllTextAsync(app.PolicyFile, "edition 2 " + OnEncrypted);

        await Eventually.True(() => app.Log["ReloadFailed"].Count > 0);
        Assert.Equal(version, await app.Text("GET /"));
    }

    [Theory]
    [InlineData("update", true)]
    [InlineData("read", false)]
    public async Task A_code_relation_may_stand_where_reading_does_not_need_it(string privilege, bool starts)
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        var app = App(database, $"edition 2 resource SealedLetter {{ allow {privilege} if odd }}", services =>
            services
                .AddCharter("app.charter")
                .AddRules(policy => policy.CodeRelation<SealedLetter>("odd", (letter, _) => letter.Id % 2 == 1))
        );

        var error = await Record.ExceptionAsync(async () => await (await app.Start()).DisposeAsync());

        Assert.Equal(starts ? null : typeof(PolicyException), error?.GetType());
    }

    [Fact]
    public async Task A_relation_of_the_user_that_only_another_context_maps_is_refused()
    {
        using var letters = TestDatabase.Create(Provider.Sqlite);
        using var people = TestDatabase.Create(Provider.Sqlite);
        var app = App(
            letters,
            "edition 2 resource SealedLetter { allow read  deny read if user.Bans.any() }",
            services =>
            {
                services.AddCharter<Addressee>("app.charter", (_, _) => Task.FromResult<Addressee?>(null), _ => []);
                services.AddDbContext<Directory>(options => people.Configure(options).UseCharter());
            }
        );

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => app.Start());

        Assert.StartsWith("CHR1405", error.Message);
        Assert.Contains("Addressee.Bans, which PostOffice does not map", error.Message);
    }

    private static TestApp App(TestDatabase database, string policy, Action<IServiceCollection>? charter = null) =>
        new()
        {
            Policy = policy,
            Charter = charter ?? (services => services.AddCharter("app.charter")),
            Services = services =>
                services.AddDbContext<PostOffice>(options => database.Configure(options).UseCharter()),
        };

    public sealed class SealedLetter
    {
        public int Id { get; set; }

        public string Mail { get; set; } = "";
    }

    public sealed class Addressee
    {
        public int Id { get; set; }

        public List<PostalBan> Bans { get; } = [];
    }

    public sealed class PostalBan
    {
        public int Id { get; set; }
    }

    public sealed class PostOffice(DbContextOptions<PostOffice> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) =>
            modelBuilder
                .Entity<SealedLetter>()
                .Guarded()
                .Property(letter => letter.Mail)
                .HasConversion(text => Guid.NewGuid().ToString("N") + text, text => text.Substring(32));
    }

    public sealed class Directory(DbContextOptions<Directory> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Addressee>();
    }
}
