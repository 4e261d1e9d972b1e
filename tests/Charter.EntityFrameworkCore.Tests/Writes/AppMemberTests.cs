using Microsoft.EntityFrameworkCore.ValueGeneration;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>What the model can say that the app itself does: stamps and soft deletes.</summary>
public class AppMemberTests
{
    private const string Rules = """
        role member { allow read, create(Text), update(Text) on Jotting  deny update on Jotting if Text == "final" }
        role cleaner { allow read, delete on Jotting if Id == 1 }
        role editor { allow read, update on Jotting }
        """;

    public enum Mark
    {
        Flag,
        Time,
        State,
    }

    [DatabaseTheory]
    public void Stamps_need_no_place_in_a_member_list(Provider provider)
    {
        using var site = Filled(provider);
        var db = site.As(Office.Me, out var access);
        var jotting = db.Add(new Jotting(3, "new")).Entity;
        db.SaveChanges();
        jotting.Text = "changed";
        jotting.Stamp = Guid.NewGuid();

        Assert.Equal(1, db.SaveChanges());
        Assert.Equal(["Text"], access.ChangeableMembers(jotting));
        Assert.DoesNotContain("Stamp", ActingAs(site, "editor").ActAs(User("editor")).ChangeableMembers(jotting));
    }

    [DatabaseTheory]
    public void A_stamp_of_new_rows_cannot_be_changed_later(Provider provider)
    {
        using var site = Filled(provider);
        var db = site.As(Office.Me);
        db.Find<Jotting>(1)!.CreatedAt = DateTime.UnixEpoch;

        Assert.Equal("CreatedAt", Assert.Single(site.Refused(db)).Member);
    }

    [DatabaseTheory]
    public void A_stamp_alone_still_needs_the_privilege(Provider provider, bool isFinal, bool inBulk)
    {
        using var site = Filled(provider);
        var db = site.As(Office.Me);
        var id = isFinal ? 2 : 1;
        var stamp = Guid.NewGuid();
        if (inBulk)
        {
            db.Set<Jotting>().Where(row => row.Id == id).ExecuteUpdate(set => set.SetProperty(row => row.Stamp, stamp));
        }
        else
        {
            db.Find<Jotting>(id)!.Stamp = stamp;
            site.AssertSaves(!isFinal, db);
        }

        Assert.Equal(!isFinal, site.Stored<Jotting>(id)!.Stamp == stamp);
    }

    [DatabaseTheory]
    public void A_soft_delete_needs_delete_and_not_update(Provider provider, Mark mark)
    {
        using var site = Filled(provider);
        DbContext Removing(string role, int id)
        {
            var db = ActingAs(site, role);
            db.SavingChanges += (_, _) => Soften(db, mark);
            db.Remove(db.Find<Jotting>(id)!);
            return db;
        }

        Assert.Equal("delete", Assert.Single(site.Refused(Removing("editor", 1))).Privilege);
        Assert.Equal("delete", Assert.Single(site.Refused(Removing("cleaner", 2))).Privilege);
        Assert.Equal(1, Removing("cleaner", 1).SaveChanges());
        Assert.NotNull(site.Stored<Jotting>(1));
    }

    [DatabaseTheory]
    public void What_changes_beside_a_soft_delete_is_an_update(Provider provider)
    {
        using var site = Filled(provider);
        var db = ActingAs(site, "cleaner");
        var jotting = db.Find<Jotting>(1)!;
        jotting.Deleted = true;
        jotting.Text = "smuggled";

        Assert.Equal("update", Assert.Single(site.Refused(db)).Privilege);
    }

    [DatabaseTheory]
    public void Restoring_a_row_or_editing_a_deleted_one_is_an_update(Provider provider, bool restores)
    {
        using var site = Filled(provider);
        site.Unchecked(db => db.Set<Jotting>().ExecuteUpdate(set => set.SetProperty(row => row.Deleted, true)));
        DbContext Changing(string role)
        {
            var db = ActingAs(site, role);
            var jotting = db.Update(db.Find<Jotting>(1)!).Entity;
            jotting.Deleted = !restores;
            jotting.Text = restores ? jotting.Text : "edited";
            return db;
        }

        Assert.Equal("update", Assert.Single(site.Refused(Changing("cleaner"))).Privilege);
        Assert.Equal(1, Changing("editor").SaveChanges());
    }

    [DatabaseTheory]
    public void A_soft_delete_in_bulk_touches_the_rows_that_the_user_may_delete(Provider provider)
    {
        using var site = Filled(provider);
        int SetDeleted(string role, bool value) =>
            ActingAs(site, role)
                .Set<Jotting>()
                .ExecuteUpdate(set =>
                    set.SetProperty(row => row.Deleted, value).SetProperty(row => row.Stamp, Guid.Empty)
                );

        Assert.Equal(0, SetDeleted("editor", true));
        Assert.Equal(
            0,
            ActingAs(site, "editor")
                .Set<Jotting>()
                .ExecuteUpdate(set => set.SetProperty(row => row.Deleted, row => !row.Deleted))
        );
        Assert.Equal(1, SetDeleted("cleaner", true));
        Assert.Throws<AccessDeniedException>(() => SetDeleted("cleaner", false));
        Assert.Equal(2, SetDeleted("editor", false));
        Assert.Equal(
            0,
            ActingAs(site, "editor")
                .Set<Jotting>()
                .ExecuteUpdate(set => set.SetProperty(row => row.State, JottingState.Removed))
        );
        Assert.Equal(
            2,
            ActingAs(site, "editor")
                .Set<Jotting>()
                .ExecuteUpdate(set => set.SetProperty(row => row.State, JottingState.Pinned))
        );
    }

    [Fact]
    public void A_mark_inside_an_owned_type_is_an_error()
    {
        var error = Assert.Throws<InvalidOperationException>(() =>
            new Office(Provider.Sqlite, "", model =>
                model.Entity<Expense>().OwnsOne(row => row.Venue).Property(venue => venue.City).SetByApp()
            )
        );

        Assert.Contains("Venue.City", error.Message, StringComparison.Ordinal);
    }

    private static void Soften(DbContext db, Mark mark)
    {
        foreach (var entry in db.ChangeTracker.Entries<Jotting>().Where(entry => entry.State == EntityState.Deleted))
        {
            entry.State = EntityState.Modified;
            entry.Entity.Stamp = Guid.NewGuid();
            entry.Entity.Deleted = mark == Mark.Flag;
            entry.Entity.State = mark == Mark.State ? JottingState.Removed : JottingState.Plain;
            entry.Property("DeletedAt").CurrentValue = mark == Mark.Time ? DateTime.UtcNow : null;
        }
    }

    private static Account User(string role) => new() { Id = 1, Roles = [role] };

    private static SiteContext ActingAs(Site site, string role) => site.As(User(role));

    private static Site Filled(Provider provider)
    {
        var site = new Site(provider, Rules, Map);
        site.Seed(new Jotting(1, "draft"), new Jotting(2, "final"));
        return site;
    }

    private static void Map(ModelBuilder model)
    {
        var jotting = model.Entity<Jotting>().Guarded();
        jotting.Property(row => row.CreatedAt).SetByApp();
        jotting.Property(row => row.Stamp).SetByApp(onUpdate: true).IsConcurrencyToken();
        jotting.Property<Guid>("Serial").HasValueGenerator<GuidValueGenerator>().SetByApp();
        jotting.Property(row => row.Deleted).MarksDeleted();
        jotting.Property<DateTime?>("DeletedAt").MarksDeleted();
        jotting.Property(row => row.State).MarksDeleted(JottingState.Removed);
    }
}

public enum JottingState
{
    Plain,
    Pinned,
    Removed,
}

public class Jotting(int id, string text)
{
    public int Id { get; set; } = id;
    public string Text { get; set; } = text;
    public DateTime CreatedAt { get; set; } = DateTime.UtcNow;
    public Guid Stamp { get; set; } = Guid.NewGuid();
    public bool Deleted { get; set; }
    public JottingState State { get; set; }
}
