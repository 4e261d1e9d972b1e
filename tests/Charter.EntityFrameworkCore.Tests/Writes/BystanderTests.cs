using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Rows that a save marks as changed only because they are in memory beside the user's own.</summary>
public class BystanderTests
{
    private const string Chores = "resource Chore { allow update }";

    [DatabaseTheory]
    public void An_unchanged_row_that_the_user_may_read_is_left_out(Provider provider, bool byMember)
    {
        var rule = byMember ? "allow update(Name) if Id == 2" : "";
        using var office = new Office(provider, $"{Chores} resource Project {{ allow read {rule} }}");
        var db = Updating(office, projectName: "mine");

        var commands = office.Commands.During(() => Assert.Equal(1, db.SaveChanges()));

        Assert.DoesNotContain(commands, sql => sql.Contains("UPDATE \"Project\"", StringComparison.Ordinal));
        Assert.Equal("changed", office.Stored<Chore>(1)!.Title);
        Assert.False(db.ChangeTracker.HasChanges());
    }

    [DatabaseTheory]
    public void So_are_its_owned_parts(Provider provider)
    {
        using var office = new Office(provider, "resource Department { allow update } resource Expense { allow read }");
        var department = office.Unchecked(db =>
            db.Set<Department>().Include(row => row.Expenses).AsSingleQuery().Single(row => row.Id == 2)
        );
        department.Name = "renamed";
        var db = office.As(Office.Me);
        db.Update(department);

        Assert.Equal(1, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_changed_or_unreadable_one_is_refused(Provider provider, bool readable)
    {
        using var office = new Office(
            provider,
            $"{Chores} resource Project {{ allow read if Id == {(readable ? 1 : 2)} }}"
        );

        var refusal = Assert.Single(office.Refused(Updating(office, projectName: readable ? "renamed" : "mine")));

        Assert.Equal((typeof(Project), "update"), (refusal.ResourceType, refusal.Privilege));
    }

    [DatabaseTheory]
    public void An_update_of_nothing_but_such_a_row_is_refused(Provider provider)
    {
        using var office = new Office(provider, "resource Project { allow read }");
        var db = office.As(Office.Me);
        db.Update(new Project { Id = 1, Name = "mine" });

        office.Refused(db);
    }

    [DatabaseTheory]
    public void Loaded_replies_let_go_of_a_deleted_posting_unless_a_deny_holds(
        Provider provider,
        bool denied,
        bool byMember
    )
    {
        var rules = $$"""
            resource Posting {
              allow {{(byMember ? "update(Text)" : "update")}}, delete if AuthorId == user.Id
              deny update if Text == "{{(denied ? "reply" : "other")}}"
            }
            """;
        using var site = Thread(provider, rules, Optional);

        site.AssertSaves(!denied, DeletingMine(site));
        Assert.Equal(denied ? 1 : null, site.Stored<Posting>(2)!.ParentId);
    }

    [DatabaseTheory]
    public void They_do_not_when_the_model_restricts_it_or_more_changes(Provider provider, bool restricts)
    {
        using var site = Thread(
            provider,
            "resource Posting { allow update, delete if AuthorId == user.Id }",
            restricts ? Restricted : Optional
        );
        var db = DeletingMine(site);
        db.Find<Posting>(2)!.Text = restricts ? "reply" : "smuggled";

        Assert.Equal(2, Assert.Single(site.Refused(db)).Key);
    }

    [DatabaseTheory]
    public void Another_spelling_is_a_change_whatever_the_comparer_says(Provider provider)
    {
        var ignoringCase = new ValueComparer<string>(
            (a, b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase),
            text => text.Length
        );
        using var site = Thread(provider, "resource Posting { allow update(AuthorId) }", model =>
        {
            Optional(model);
            model.Entity<Posting>().Property(row => row.Text).Metadata.SetValueComparer(ignoringCase);
        });
        var db = site.As(Office.Me);
        db.Update(
            new Posting
            {
                Id = 2,
                AuthorId = 2,
                ParentId = 1,
                Text = "REPLY",
            }
        );

        Assert.Equal("Text", Assert.Single(site.Refused(db)).Member);
    }

    private static SiteContext Updating(Office office, string projectName)
    {
        var db = office.As(Office.Me);
        db.Update(
            new Chore
            {
                Id = 1,
                Title = "changed",
                Project = new() { Id = 1, Name = projectName },
            }
        );
        return db;
    }

    private static Site Thread(Provider provider, string rules, Action<ModelBuilder> model)
    {
        var site = new Site(provider, rules, model);
        site.Seed(
            new Posting
            {
                Id = 1,
                AuthorId = 1,
                Replies =
                [
                    new()
                    {
                        Id = 2,
                        AuthorId = 2,
                        Text = "reply",
                    },
                ],
            }
        );
        return site;
    }

    private static SiteContext DeletingMine(Site site)
    {
        var db = site.As(Office.Me);
        db.Remove(db.Set<Posting>().Include(row => row.Replies).Single(row => row.Id == 1));
        return db;
    }

    private static void Optional(ModelBuilder model) => Map(model, DeleteBehavior.ClientSetNull);

    private static void Restricted(ModelBuilder model) => Map(model, DeleteBehavior.Restrict);

    private static void Map(ModelBuilder model, DeleteBehavior behavior) =>
        model
            .Entity<Posting>()
            .Guarded()
            .HasMany(row => row.Replies)
            .WithOne()
            .HasForeignKey(row => row.ParentId)
            .OnDelete(behavior);
}

public class Posting
{
    public int Id { get; set; }
    public int AuthorId { get; set; }
    public string Text { get; set; } = "";
    public int? ParentId { get; set; }
    public List<Posting> Replies { get; set; } = [];
}
