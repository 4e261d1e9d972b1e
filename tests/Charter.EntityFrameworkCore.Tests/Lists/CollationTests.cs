using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>Strings compare exactly, also in a column that ignores case.</summary>
public class CollationTests
{
    public enum Comparison
    {
        WithUser,
        WithLiteral,
        NotEqual,
        InList,
        InUserList,
        WithColumn,
        ThroughReference,
        ThroughCollection,
    }

    [DatabaseTheory]
    public void A_column_that_ignores_case_is_compared_exactly(Provider provider, Comparison comparison)
    {
        var condition = comparison switch
        {
            Comparison.WithUser => "Code == user.Unit",
            Comparison.WithLiteral => "\"ops\" == Code",
            Comparison.NotEqual => "not (Code != user.Unit)",
            Comparison.InList => "Code in [\"ops\", \"hr\"]",
            Comparison.InUserList => "Code in user.Roles",
            Comparison.WithColumn => "Code == Wanted",
            Comparison.ThroughReference => "Twin.Code == user.Unit",
            _ => "user.Unit in Twins.Code",
        };
        using var site = new Site(
            provider,
            $"resource CostUnit {{ allow read if {condition} }}",
            provider == Provider.Sqlite ? MapSqlite : MapPostgres
        );
        site.Seed(
            new CostUnit
            {
                Id = 1,
                Code = "ops",
                TwinId = 1,
            },
            new CostUnit
            {
                Id = 2,
                Code = "OPS",
                TwinId = 2,
            }
        );
        var user = new Account
        {
            Id = 1,
            Unit = "ops",
            Roles = ["ops"],
        };
        var db = site.As(user, out var access);

        Assert.Equal(2, site.Unchecked(all => all.Set<CostUnit>().Count(unit => unit.Code == "ops")));
        Assert.Equal([1], db.Set<CostUnit>().Select(unit => unit.Id).ToList());
        Assert.Equal(
            [1],
            site.Unchecked(all => all.Set<CostUnit>().Permitted(access, "read").Select(unit => unit.Id).ToList())
        );
        Assert.Equal(
            [1],
            site.Unchecked(all =>
                all.Set<CostUnit>().Permitted(site.Policy.For(user), "read").Select(unit => unit.Id).ToList()
            )
        );
        Assert.Equal(
            [true, false],
            site.Unchecked(all => all.Set<CostUnit>().AsNoTracking().OrderBy(unit => unit.Id).ToList())
                .Select(unit => access.Can("read", unit))
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void On_sql_server_the_comparison_is_exact_and_can_still_seek(bool guarded)
    {
        var policy = Site.Load("resource CostUnit { allow read if Code == user.Unit }");
        var options = SqlServerText.Options().ReplaceService<IModelCacheKeyFactory, SiteContext.ModelKey>();
        options.UseCharter(policy);
        using var db = new SiteContext(options.Options, guarded ? Map : model => model.Entity<CostUnit>());
        var access = db.ActAs(Office.Me);

        var sql = (guarded ? db.Set<CostUnit>() : db.Set<CostUnit>().Permitted(access, "read")).ToQueryString();

        Assert.Matches(@"\[Code\] = @\w+(\s+AND|\)|\s*$)", sql);
        Assert.Matches(@"COLLATE \w+_BIN2?|varbinary", sql);
    }

    private static void Map(ModelBuilder model) => model.Entity<CostUnit>().Guarded(reads: true);

    private static void MapSqlite(ModelBuilder model)
    {
        Map(model);
        model.Entity<CostUnit>().Property(unit => unit.Code).UseCollation("NOCASE");
    }

    private static void MapPostgres(ModelBuilder model)
    {
        Map(model);
        model.HasCollation("ignore_case", locale: "und-u-ks-level2", provider: "icu", deterministic: false);
        model.Entity<CostUnit>().Property(unit => unit.Code).UseCollation("ignore_case");
    }
}

public class CostUnit
{
    public int Id { get; set; }
    public string? Code { get; set; }
    public string Wanted { get; set; } = "ops";
    public int? TwinId { get; set; }
    public CostUnit? Twin { get; set; }
    public List<CostUnit> Twins { get; set; } = [];
}
