using System.Collections.Concurrent;
using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Time.Testing;

namespace Charter.Tests.Banking;

/// <summary>Two clerks, two orgs and four wallets: whole in memory, and guarded in each database.</summary>
public sealed class Bank : IDisposable
{
    private static readonly DateTime Now = new(2030, 6, 10, 12, 0, 0, DateTimeKind.Utc);

    private readonly ConcurrentDictionary<Provider, Lazy<TestDatabase>> _databases = [];

    public Bank()
    {
        var first = new Org { Id = 1, Grants = [Granted(1, Ann, Right.Pay, 500), Granted(2, Bea, Right.View, 0)] };
        var second = new Org { Id = 2, Grants = [Granted(3, Ann, Right.View, 0)] };
        Bea.Audited.Add(second);
        Wallets =
        [
            Opened(1, "/ann/a", TimeSpan.FromDays(2), first, Ann),
            Opened(2, "/ANN/50%_😀", TimeSpan.FromHours(23.5), first, Bea),
            Opened(3, "/ann", TimeSpan.FromDays(1), second, Bea),
            Opened(4, null, null, null, null),
        ];
    }

    public Clerk Ann { get; } =
        new()
        {
            Id = 1,
            Home = "/ann/",
            Grace = TimeSpan.FromHours(25),
        };

    public Auditor Bea { get; } = new() { Id = 2, Clearance = 2 };

    public List<Wallet> Wallets { get; }

    public static PolicyBuilder<Clerk> Builder() =>
        Policy
            .For<Clerk>(clerk => clerk.Roles)
            .Edition(2)
            .AddTypes(typeof(Right), typeof(Grant), typeof(Payment))
            .UseTimeProvider(new FakeTimeProvider(Now));

    public static Policy<Clerk> Load(string text) => Builder().AddText(text).Build();

    /// <summary>
    /// The ids of the wallets that a user may read, as "1 3", after asserting that the check in memory, the
    /// explanation, the list and the check that asks the database agree.
    /// </summary>
    public string Readable(Provider provider, Policy<Clerk> policy, Clerk? user, Func<Access, Access>? change = null)
    {
        change ??= access => access;
        var plain = change(policy.For(user));
        var allowed = Ids(Wallets.Where(wallet => plain.Can("read", wallet)));
        Assert.Equal(
            allowed,
            Ids(
                Wallets.Where(wallet =>
                    plain.Explain("read", wallet).DecidingRule is { Holds: true, Rule.IsDeny: false }
                )
            )
        );

        using var db = Open(provider, policy);
        var stored = change(db.ActAs(user));
        using (db.Unchecked("to ask of every row"))
        {
            var rows = db.Set<Wallet>().AsNoTracking();
            Assert.Equal(allowed, Ids(rows.Permitted(stored, "read")));
            Assert.Equal(allowed, Ids(rows.ToList().Where(wallet => stored.Can("read", wallet))));
        }

        return allowed;
    }

    /// <summary>What Ann and Bea may read under one condition, as "1 3|2".</summary>
    public string ReadableIf(Provider provider, string condition, string declarations = "")
    {
        var policy = Load($"{declarations} resource Wallet {{ allow read if {condition} }}");
        return $"{Readable(provider, policy, Ann)}|{Readable(provider, policy, Bea)}";
    }

    public static string Ids(IEnumerable<Wallet> wallets) =>
        string.Join(' ', wallets.Select(wallet => wallet.Id).Order());

    public DbContext Open(Provider provider, Policy policy) =>
        Open(_databases.GetOrAdd(provider, _ => new(() => Seed(provider))).Value, policy);

    public void Dispose()
    {
        foreach (var database in _databases.Values)
        {
            database.Value.Dispose();
        }
    }

    private static Context Open(TestDatabase database, Policy policy) =>
        new(database.Options<Context>(options => options.UseCharter(policy)));

    private static Grant Granted(int id, Clerk clerk, Right right, decimal ceiling) =>
        new()
        {
            Id = id,
            ClerkId = clerk.Id,
            Right = right,
            Ceiling = ceiling,
        };

    private static Wallet Opened(int id, string? path, TimeSpan? lifetime, Org? org, Clerk? keeper) =>
        new()
        {
            Id = id,
            Path = path,
            Tags = id == 1 ? ["gold"] : ["golden"],
            Limit = id * 100,
            Level = id,
            GrantedAt = Now.AddDays(-1),
            Lifetime = lifetime,
            Org = org,
            OrgId = org?.Id,
            Keeper = keeper,
            KeeperId = keeper?.Id,
        };

    private static TestDatabase Seed(Provider provider)
    {
        var database = TestDatabase.Create(provider);
        using var rows = new Bank();
        using var db = Open(database, Load(""));
        db.Database.EnsureCreated();
        using (db.Unchecked("test set-up"))
        {
            db.AddRange(rows.Wallets);
            db.SaveChanges();
        }

        return database;
    }

    private sealed class Context(DbContextOptions<Context> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder)
        {
            modelBuilder.Entity<Wallet>().Guarded(reads: true);
            modelBuilder.Entity<Auditor>().HasMany(auditor => auditor.Audited).WithMany();
        }
    }
}

[CollectionDefinition(nameof(Bank))]
public sealed class BankUsers : ICollectionFixture<Bank>;
