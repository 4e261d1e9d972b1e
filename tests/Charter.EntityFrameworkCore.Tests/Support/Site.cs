using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>An app in small: a database, a model and a policy for <see cref="Account"/>.</summary>
public class Site : IDisposable
{
    private readonly TestDatabase _database;
    private readonly List<DbContext> _contexts = [];
    private readonly Action<ModelBuilder> _model;
    private readonly Action<DbContextOptionsBuilder>? _options;

    public Site(
        Provider provider,
        string policy,
        Action<ModelBuilder> model,
        Action<DbContextOptionsBuilder>? options = null
    )
        : this(provider, Load(policy), model, options) { }

    public Site(
        Provider provider,
        Policy<Account> policy,
        Action<ModelBuilder> model,
        Action<DbContextOptionsBuilder>? options = null
    )
    {
        Policy = policy;
        _model = model;
        _options = options;
        _database = TestDatabase.Create(provider);
        Open().Database.EnsureCreated();
    }

    public Policy<Account> Policy { get; }

    public CommandRecorder Commands => _database.Commands;

    public static Policy<Account> Load(string policy) =>
        Charter.Policy.For<Account>(account => account.Roles).AddText(policy).Build();

    public DbContextOptionsBuilder Configure(DbContextOptionsBuilder options)
    {
        _database.Configure(options).ReplaceService<IModelCacheKeyFactory, SiteContext.ModelKey>().UseCharter(Policy);
        _options?.Invoke(options);
        return options;
    }

    /// <summary>A context with nobody bound. The site disposes it.</summary>
    public SiteContext Open(Action<DbContextOptionsBuilder>? configure = null)
    {
        var options = Configure(new DbContextOptionsBuilder());
        configure?.Invoke(options);
        var db = new SiteContext(options.Options, _model);
        _contexts.Add(db);
        return db;
    }

    public SiteContext As(Account? user) => As(user, out _);

    public SiteContext As(Account? user, out Access access)
    {
        var db = Open();
        access = db.ActAs(user);
        return db;
    }

    public void Seed(params IEnumerable<object> rows) =>
        Unchecked(db =>
        {
            db.AddRange(rows);
            return db.SaveChanges();
        });

    /// <summary>Reads or changes what is stored, past the guards and on a context of its own.</summary>
    public T Unchecked<T>(Func<SiteContext, T> work)
    {
        using var db = Open();
        using (db.Unchecked("test set-up"))
        {
            return work(db);
        }
    }

    public T? Stored<T>(params object[] key)
        where T : class => Unchecked(db => db.Find<T>(key));

    /// <summary>Asserts that a save is refused without sending any write, and gives the refusals.</summary>
    public IReadOnlyList<Refusal> Refused(DbContext db)
    {
        Commands.Clear();
        var refusals = Assert.Throws<AccessDeniedException>(() => db.SaveChanges()).Refusals;
        Assert.All(Commands.Texts, sql => Assert.DoesNotMatch(@"(?m)^\s*(INSERT|UPDATE|DELETE)\b", sql));
        Assert.NotEmpty(refusals);
        return refusals;
    }

    /// <summary>Asserts that a save goes through or, when it should not, that it is refused.</summary>
    public void AssertSaves(bool expected, DbContext db)
    {
        if (expected)
        {
            Assert.NotEqual(0, db.SaveChanges());
        }
        else
        {
            Refused(db);
        }
    }

    public void Dispose()
    {
        _contexts.ForEach(db => db.Dispose());
        _database.Dispose();
        GC.SuppressFinalize(this);
    }
}
