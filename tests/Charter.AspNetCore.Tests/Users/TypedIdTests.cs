using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.AspNetCore.Tests.Users;

public class TypedIdTests
{
    private static readonly Guid Key = Guid.Parse("6f9619ff-8b86-d011-b42d-00c04fc964ff");

    [Theory]
    [InlineData("ByNumber == user.Id", "7")]
    [InlineData("user.Claims.sub == ByGuid", "6f9619ff-8b86-d011-b42d-00c04fc964ff")]
    [InlineData("ByText in user.Claims.sub", "auth0|7")]
    [InlineData("ByFactory == user.Id", "7")]
    [InlineData("BySetter == user.Id", "7")]
    public async Task A_claim_converts_to_a_typed_id_in_checks_and_in_sql(string condition, string owner)
    {
        using var database = TestDatabase.Create(Provider.Sqlite);
        await using var app = await new TestApp
        {
            Policy = $"edition 2 role member {{ allow read on Locker if {condition} }}",
            Charter = services => services.AddCharter("app.charter"),
            Services = services => services.AddDbContext<Lockers>(options => database.Configure(options).UseCharter()),
        }.Start(app =>
        {
            app.MapGet("/lockers/{id}", (Authorized<Locker> locker) => locker.Record.Id).Guard<Locker>();
            app.MapGet("/all", (Lockers db, Access access) =>
                    db.Set<Locker>().Permitted(access, "read").Select(locker => locker.Id)
                )
                .Unguarded();
        });
        Seed(app);

        Assert.Equal(["1", "403", "[1]"], await Answers(owner));
        Assert.Equal(["403", "403", "[]"], await Answers("-1"));
        Assert.Equal(["403", "403", "[]"], await Answers("nonsense"));

        async Task<string[]> Answers(string id) =>
            [
                await app.Text("GET /lockers/1", $"{id} member"),
                await app.Text("GET /lockers/2", $"{id} member"),
                await app.Text("GET /all", $"{id} member"),
            ];
    }

    [Theory]
    [InlineData("Pair == user.Id")]
    [InlineData("Holder == user.Id")]
    [InlineData("Number < user.Id")]
    public void What_is_no_typed_id_or_has_no_order_is_an_error(string condition)
    {
        var builder = Policy
            .For<ClaimsUser>(user => user.Roles)
            .AddTypes(typeof(Odd))
            .AddText($"role member {{ allow read on Odd if {condition} }}");

        Assert.Contains("CHR0301", Assert.Throws<PolicyException>(builder.Build).Message);
    }

    private static void Seed(TestApp app)
    {
        using var scope = app.Provider.CreateScope();
        var db = scope.ServiceProvider.GetRequiredService<Lockers>();
        db.Database.EnsureCreated();
        db.Add(
            new Locker
            {
                Id = 1,
                ByNumber = new(7),
                ByGuid = new(Key),
                ByText = new("auth0|7"),
                ByFactory = CheckedId.From(7),
                BySetter = new() { Value = 7 },
            }
        );
        db.Add(
            new Locker
            {
                Id = 2,
                ByNumber = new(8),
                ByFactory = CheckedId.From(8),
            }
        );
        db.SaveChanges();
    }

    public readonly record struct NumberId(int Value);

    public sealed record GuidId(Guid Value);

    public readonly record struct TextId(string Text);

    public readonly record struct SettableId
    {
        public long Value { get; init; }

        public bool IsEmpty => Value == 0;
    }

    public readonly record struct CheckedId
    {
        private CheckedId(int value) => Value = value;

        public int Value { get; }

        public static CheckedId From(int value) =>
            value > 0 ? new(value) : throw new ArgumentOutOfRangeException(nameof(value));
    }

    public sealed class Holder
    {
        public int Id { get; set; }
    }

    public sealed record Odd((int, int) Pair, Holder Holder, NumberId Number);

    public sealed class Locker
    {
        public int Id { get; set; }

        public NumberId ByNumber { get; set; }

        public GuidId? ByGuid { get; set; }

        public TextId? ByText { get; set; }

        public CheckedId ByFactory { get; set; }

        public SettableId BySetter { get; set; }
    }

    public sealed class Lockers(DbContextOptions<Lockers> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            var locker = modelBuilder.Entity<Locker>();
            locker.Property(one => one.ByNumber).HasConversion(id => id.Value, value => new(value));
            locker.Property(one => one.ByGuid).HasConversion(id => id!.Value, value => new(value));
            locker.Property(one => one.ByText).HasConversion(id => id!.Value.Text, value => new TextId(value));
            locker.Property(one => one.ByFactory).HasConversion(id => id.Value, value => CheckedId.From(value));
            locker.Property(one => one.BySetter).HasConversion(id => id.Value, value => new() { Value = value });
        }
    }
}
