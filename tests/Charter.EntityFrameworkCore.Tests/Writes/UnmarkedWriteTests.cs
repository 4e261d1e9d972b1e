namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>What EF Core sends to the database is not always what its change tracker shows.</summary>
public class UnmarkedWriteTests
{
    [DatabaseTheory]
    public void An_empty_json_collection_of_a_stub_cannot_wipe_the_stored_one(Provider provider, bool throughOwned)
    {
        using var site = new Site(provider, "resource Dossier { allow update(Title, Cover) }", MapJson);
        site.Seed(new Dossier { Id = 1, Remarks = [new() { Text = "keep" }] }, new Dossier { Id = 2 });
        SiteContext Stub(SiteContext db, int id)
        {
            var dossier = db.Attach(new Dossier { Id = id }).Entity;
            _ = throughOwned ? dossier.Cover.Colour = "red" : dossier.Title = "new";
            return db;
        }

        Assert.Equal("Remarks", site.Refused(Stub(site.As(Office.Me), 1)).Single().Member);
        site.AssertSaves(true, Stub(site.As(Office.Me), 2));

        // Without the guard, that is what EF Core does.
        site.Unchecked(db => Stub(db, 1).SaveChanges());
        Assert.Empty(site.Stored<Dossier>(1)!.Remarks);
    }

    [DatabaseTheory]
    public void An_empty_json_collection_does_not_hinder_clearing_a_foreign_key(Provider provider)
    {
        using var site = new Site(provider, "resource Dossier { allow delete }", MapJson);
        site.Seed(
            new Dossier
            {
                Id = 2,
                Parent = new() { Id = 1 },
            }
        );
        var db = site.As(Office.Me);

        db.Remove(db.Set<Dossier>().ToList().Single(dossier => dossier.Id == 1));

        site.AssertSaves(true, db);
    }

    [PostgresFact]
    public void A_stored_procedure_writes_every_member()
    {
        using var site = new Site(Provider.Postgres, "resource Station { allow update(Code) }", model =>
            model
                .Entity<Station>()
                .Guarded()
                .Ignore(station => station.Trains)
                .UpdateUsingStoredProcedure("save", save =>
                    save.HasOriginalValueParameter("Id")
                        .HasParameter("Code")
                        .HasParameter("OwnerId")
                        .HasParameter("Closed")
                )
        );
        site.Open()
            .Database.ExecuteSql(
                $"""CREATE PROCEDURE save(i int, c text, o int, x bool) LANGUAGE SQL AS 'UPDATE "Station" SET "Code" = c, "OwnerId" = o, "Closed" = x WHERE "Id" = i'"""
            );
        site.Seed(new Station { Id = 1, OwnerId = 2 });
        var (forged, honest) = (site.As(Office.Me), site.As(Office.Me));

        forged.Attach(new Station { Id = 1, OwnerId = 1 }).Entity.Code = "new";
        honest.Find<Station>(1)!.Code = "new";

        Assert.Equal("OwnerId", site.Refused(forged).Single().Member);
        site.AssertSaves(true, honest);
    }

    [DatabaseTheory]
    public void A_value_that_an_insert_leaves_out_counts_as_the_default(Provider provider, bool wantsClosed)
    {
        using var site = new Site(
            provider,
            $"resource Station {{ allow create if {(wantsClosed ? "" : "not")} Closed }}",
            model =>
                model
                    .Entity<Station>()
                    .Guarded()
                    .Property(station => station.Closed)
                    .HasDefaultValue(false)
                    .ValueGeneratedOnAddOrUpdate()
        );
        var db = site.As(Office.Me);

        db.Add(new Station { Closed = true });

        site.AssertSaves(!wantsClosed, db);
    }

    [DatabaseTheory]
    public void Users_cannot_earn_a_right_through_their_own_owned_member(Provider provider, bool isJson)
    {
        var policy = Policy
            .For<Dossier>(_ => [])
            .AddText("resource Dossier { allow update if user.Cover.Colour == \"gold\" or user.Remarks.any() }")
            .Build();
        using var site = new Site(provider, "", MapJson, options => options.UseCharter(policy));
        site.Seed(
            new Dossier { Id = 1 },
            new Dossier
            {
                Id = 2,
                Cover = new() { Colour = "gold" },
            }
        );
        foreach (var id in new[] { 1, 2 })
        {
            var db = site.Open();
            var user = db.Find<Dossier>(id)!;
            db.ActAs(user);

            user.Cover.Colour = id == 1 && !isJson ? "gold" : null;
            user.Remarks.AddRange(isJson ? [new()] : []);

            site.AssertSaves(id == 2, db);
        }
    }

    [DatabaseTheory]
    public void The_unwritten_columns_of_an_owned_or_complex_member_count_as_stored(Provider provider, bool isComplex)
    {
        using var site = new Site(
            provider,
            "resource Dossier { allow update if Cover.Weight < 10 or Cover.Colour == \"gold\" }",
            model =>
            {
                var dossier = model.Entity<Dossier>().Guarded().Ignore(row => row.Remarks);
                _ = isComplex ? (object)dossier.ComplexProperty(row => row.Cover) : dossier.OwnsOne(row => row.Cover);
            }
        );
        site.Seed(
            new Dossier { Id = 1 },
            new Dossier
            {
                Id = 2,
                Cover = new() { Colour = "gold" },
            }
        );
        var (forged, honest) = (site.As(Office.Me), site.As(Office.Me));

        forged
            .Attach(
                new Dossier
                {
                    Id = 1,
                    Cover = new() { Colour = "gold" },
                }
            )
            .Entity.Cover.Weight = 99;
        honest.Attach(new Dossier { Id = 2 }).Entity.Cover.Weight = 99;

        site.AssertSaves(false, forged);
        site.AssertSaves(true, honest);
    }

    [PostgresFact]
    public void A_row_version_is_no_member_that_a_list_must_name()
    {
        using var site = new Site(Provider.Postgres, "resource Station { allow create(Code), update(Code) }", model =>
            model.Entity<Station>().Guarded().Property<uint>("Version").IsRowVersion()
        );
        var db = site.As(Office.Me);
        var station = db.Add(new Station { Code = "new" }).Entity;
        site.AssertSaves(true, db);

        db.Update(station).Entity.Code = "newer";

        site.AssertSaves(true, db);
    }

    private static void MapJson(ModelBuilder model)
    {
        var dossier = model.Entity<Dossier>().Guarded();
        dossier.OwnsMany(row => row.Remarks).ToJson();
        dossier.OwnsOne(row => row.Cover);
        dossier.HasOne(row => row.Parent).WithMany().OnDelete(DeleteBehavior.SetNull);
    }
}

public class Dossier
{
    public int Id { get; set; }
    public string Title { get; set; } = "";
    public Dossier? Parent { get; set; }
    public Cover Cover { get; set; } = new();
    public List<Remark> Remarks { get; set; } = [];
}

public class Cover
{
    public string? Colour { get; set; }
    public int Weight { get; set; }
}

public class Remark
{
    public string Text { get; set; } = "";
}
