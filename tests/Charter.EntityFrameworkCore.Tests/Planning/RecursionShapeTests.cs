using Charter.EntityFrameworkCore.Tests.Mappings;

namespace Charter.EntityFrameworkCore.Tests.Planning;

/// <summary>Recursive queries on the mappings, and inside the queries, that real apps have.</summary>
public class RecursionShapeTests
{
    private const string Inherited =
        "resource Realm { allow read, update, delete if Ruler == user.Id or can read Liege }";

    private static readonly Account Me = new() { Id = 1 };

    public readonly record struct RealmId(Guid Value);

    [DatabaseTheory]
    public void A_subtype_has_rules_of_its_own_on_the_way(Provider provider, bool tablePerType)
    {
        using var site = Open(
            provider,
            Inherited + " resource Duchy { deny read if Rebels  allow read if Open }",
            model =>
            {
                _ = tablePerType ? model.Entity<Realm>().UseTptMappingStrategy() : model.Entity<Realm>();
            }
        );

        site.AssertAllows<Realm>(Me, "read", 1, 2, 7, 8);
        site.AssertAllows<Duchy>(Me, "read", 7);
    }

    [DatabaseTheory]
    public void A_step_may_follow_an_alternate_key_in_a_schema_of_its_own(Provider provider)
    {
        using var site = Open(provider, Inherited, model =>
        {
            model
                .Entity<Realm>()
                .ToTable("odd \"realms\"", "my maps")
                .HasOne(realm => realm.Liege)
                .WithMany()
                .HasPrincipalKey(realm => realm.Name);
        });

        site.AssertAllows<Realm>(Me, "read", 1, 2, 3, 4);
    }

    [DatabaseTheory]
    public void A_key_may_have_a_converter(Provider provider)
    {
        using var site = Open(provider, Inherited, model =>
        {
            model.Entity<Realm>().HasKey(realm => realm.Code);
        });

        site.AssertAllows<Realm>(Me, "read", 1, 2, 3, 4);
    }

    [DatabaseTheory]
    public void A_key_may_be_text_with_a_collation(Provider provider)
    {
        using var site = Open(provider, Inherited, model =>
        {
            model.Entity<Realm>().HasKey(realm => realm.Name);
            model
                .Entity<Realm>()
                .Property(realm => realm.Name)
                .UseCollation(provider == Provider.Sqlite ? "NOCASE" : "C");
        });

        site.AssertAllows<Realm>(Me, "read", 1, 2, 3, 4);
    }

    [DatabaseTheory]
    public void A_hidden_row_ends_the_chain_also_where_the_query_ignores_filters(Provider provider)
    {
        using var site = Open(provider, Inherited, model =>
            model.Entity<Realm>().Guarded(reads: true).HasQueryFilter(realm => realm.Id != 2)
        );
        var realms = site.As(Me).Set<Realm>().OrderBy(realm => realm.Id);

        Assert.Equal([1], realms.Select(realm => realm.Id));
        Assert.Equal([1, 2], realms.IgnoreQueryFilters().Select(realm => realm.Id));
    }

    [DatabaseTheory]
    public async Task Any_query_may_stand_around_it(Provider provider)
    {
        using var site = Open(provider, Inherited, model => model.Entity<Realm>().Guarded(reads: true));
        var db = site.As(Me, out var access);
        var realms = db.Set<Realm>().OrderBy(realm => realm.Id);
        var compiled = EF.CompileQuery((SiteContext context) => context.Set<Realm>().Count());

        Assert.Equal([2, 3], await realms.Skip(1).Take(2).Select(realm => realm.Id).ToListAsync());
        Assert.Equal(
            [null, 1, 2, 3],
            realms.AsNoTracking().Include(realm => realm.Liege).AsSplitQuery().ToList().Select(realm => realm.Liege?.Id)
        );
        Assert.Equal([1, 3], realms.GroupBy(realm => realm.Ruler).Select(alike => alike.Count()).ToList().Order());
        Assert.Equal(4, realms.Select(realm => realm.Id).Union(realms.Select(realm => realm.Id)).Count());
        Assert.Equal([3, 2, 1, 0], realms.Select(realm => db.Set<Realm>().Count(other => other.Id > realm.Id)));
        Assert.Equal(0, realms.Count(realm => !access.Can("update", realm)));
        Assert.Equal(3, db.Find<Realm>(3)?.Id);
        Assert.Null(db.Find<Realm>(6));
        Assert.Equal([4, 2], new[] { db, site.As(new Account { Id = 2 }) }.Select(compiled));
    }

    [DatabaseTheory]
    public void Bulk_changes_take_the_rows_of_the_chain(Provider provider)
    {
        using var site = Open(provider, Inherited);
        var realms = site.As(Me).Set<Realm>();

        Assert.Equal(4, realms.ExecuteUpdate(set => set.SetProperty(realm => realm.Motto, "Mine")));
        Assert.Throws<AccessDeniedException>(() =>
            realms.ExecuteUpdate(set => set.SetProperty(realm => realm.Ruler, 1))
        );
        Assert.Throws<AccessDeniedException>(() =>
            realms.ExecuteUpdate(set => set.SetProperty(realm => EF.Property<int?>(realm, "LiegeId"), 5))
        );
        Assert.Equal(1, realms.Where(realm => realm.Id == 4 || realm.Id == 6).ExecuteDelete());
    }

    [DatabaseTheory]
    public void Several_recursive_rules_share_one_query(Provider provider)
    {
        using var site = Open(
            provider,
            """
            resource Realm {
              allow read if Ruler == user.Id or can read Liege up to 7
              allow read if Name == "e" or (Motto != "x" and can read Liege up to 7)
              allow read if Name in user.Roles or (Ruler == 0 and can read Liege up to 7)
            }
            """
        );

        site.AssertAllows<Realm>(new Account { Id = 1, Roles = ["h"] }, "read", 1, 2, 3, 4, 5, 6, 8);
    }

    [DatabaseTheory]
    public void A_test_that_only_memory_can_make_is_checked_row_by_row_and_refused_in_a_list(Provider provider)
    {
        using var site = Open(provider, "resource Realm { allow read if IsFirst or can read Liege }");

        site.AssertChecks<Realm>(Me, "read", 1, 2, 3, 4);
        site.AssertRefusesList<Realm>(Me, "read", "IsFirst");
    }

    /// <summary>Three chains: 1 to 4, which I rule from the top, then 5 and 6, then 7 and 8. 3 and 7 are duchies.</summary>
    private static Site Open(Provider provider, string policy, Action<ModelBuilder>? map = null)
    {
        var site = new Site(provider, "edition 2 " + policy, model =>
        {
            model
                .Entity<Realm>()
                .Guarded()
                .Property(realm => realm.Code)
                .HasConversion(id => id.Value, value => new(value));
            model.Entity<Duchy>();
            map?.Invoke(model);
        });
        Realm[] realms =
        [
            new() { Ruler = 1 },
            new(),
            new Duchy { Rebels = true },
            new(),
            new() { Ruler = 2 },
            new(),
            new Duchy { Open = true },
            new(),
        ];
        foreach (var (index, realm) in realms.Index())
        {
            realm.Id = index + 1;
            realm.Name = $"{(char)('a' + index)}";
            realm.Liege = realm.Id is 1 or 5 or 7 ? null : realms[index - 1];
        }

        site.Seed(realms);
        return site;
    }

    public class Realm : IRow
    {
        public int Id { get; set; }
        public RealmId Code { get; set; } = new(Guid.NewGuid());
        public string Name { get; set; } = "";
        public string Motto { get; set; } = "";
        public int Ruler { get; set; }
        public Realm? Liege { get; set; }
        public bool IsFirst => Name == "a";
    }

    public class Duchy : Realm
    {
        public bool Rebels { get; set; }
        public bool Open { get; set; }
    }
}
