using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>A database with one random mapping and random rows.</summary>
internal sealed class DepotSite : IDisposable
{
    /// <summary>How many of the first rows get one of the old labels.</summary>
    public const int OldRows = 3;

    private const int Shipments = 10;

    // Documents from before the class had all its members.
    private static readonly string[] OldLabels = ["{}", """{"Level": 2}""", """{"Note": "ops", "Stamping": {}}"""];

    private readonly TestDatabase _database;
    private readonly Action<ModelBuilder> _model;

    public DepotSite(Provider provider, int seed)
    {
        var random = new Random(seed);
        Mapping = new RandomMapping(provider, random);
        Stored = new StoredShipments(Mapping);
        _model = Mapping.Build;
        _database = TestDatabase.Create(provider);

        using var db = Open(Load(new PolicyTree(null, [], [], [])));
        db.Database.EnsureCreated();
        Seed(db, new RandomRows(Mapping, random));
        Rows = Stored.Read(db);
    }

    public RandomMapping Mapping { get; }

    public StoredShipments Stored { get; }

    public List<Shipment> Rows { get; }

    public static Policy<Clerk> Load(PolicyTree policy) =>
        Policy
            .For<Clerk>(clerk => clerk.Roles)
            .Edition(2)
            .AddTypes(typeof(Shipment), typeof(Lien), typeof(Handling))
            .UseTimeProvider(Domain.Clock)
            .AddText(policy.ToString())
            .Build();

    public SiteContext Open(Policy policy)
    {
        var options = new DbContextOptionsBuilder();
        _database.Configure(options).ReplaceService<IModelCacheKeyFactory, SiteContext.ModelKey>().UseCharter(policy);
        options.ConfigureWarnings(warnings =>
            warnings.Ignore(RelationalEventId.OptionalDependentWithAllNullPropertiesWarning)
        );
        _database.Commands.Clear();
        return new SiteContext(options.Options, _model);
    }

    public void Dispose() => _database.Dispose();

    private void Seed(SiteContext db, RandomRows rows)
    {
        using var lifted = db.Unchecked("test set-up");
        db.AddRange(Enumerable.Range(1, RandomRows.Bays).Select(rows.Bay));
        for (var id = 1; id <= Shipments; id++)
        {
            db.Add(rows.Shipment(id)).Property(Shipment.Tenant).CurrentValue = rows.Any<int>();
            db.AddRange(Enumerable.Repeat(id, id % 3).Select(rows.Lien));
        }

        db.SaveChanges();
        foreach (var (index, label) in Mapping.IsLabelJson ? OldLabels.Index() : [])
        {
            var sql =
                Mapping.Provider == Provider.Postgres
                    ? """UPDATE "Shipment" SET "Label" = CAST({0} AS jsonb) WHERE "Id" = {1}"""
                    : """UPDATE "Shipment" SET "Label" = {0} WHERE "Id" = {1}""";
            db.Database.ExecuteSqlRaw(sql, label, index + 1);
        }
    }
}
