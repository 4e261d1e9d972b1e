using Microsoft.EntityFrameworkCore.ChangeTracking;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Related rows that exist count as stored before the save, and new ones as they stand in memory.</summary>
public class CreateAndDeleteTests
{
    private const string Rules = """
        resource Project {
          relation member = Memberships.any(m => m.Account == user)
          allow create, update, delete if member
        }
        resource Membership { allow create, delete if member of Project }
        resource Chore { allow create, update if member of Project }
        """;

    [DatabaseTheory]
    public void A_new_row_with_only_a_key_is_decided_by_the_stored_parent(Provider provider, bool mine)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Add(new Chore { ProjectId = mine ? 1 : 2 });

        office.AssertSaves(mine, db);
    }

    [DatabaseTheory]
    public void A_forged_parent_in_memory_is_not_believed(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        var forged = new Project { Id = 2, Memberships = [new() { ProjectId = 2, AccountId = 1 }] };
        db.Attach(forged);
        db.Entry(forged.Memberships[0]).State = EntityState.Unchanged;
        db.Add(new Chore { Project = forged });

        Assert.Equal(typeof(Chore), Assert.Single(office.Refused(db)).ResourceType);
    }

    [DatabaseTheory]
    public void A_project_its_first_membership_and_a_chore_are_saved_together(Provider provider, bool byKeys)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.AddRange(
            byKeys
                ?
                [
                    new Chore { ProjectId = 50 },
                    new Membership { ProjectId = 50, AccountId = 1 },
                    new Project { Id = 50 },
                ]
                : [new Project { Memberships = [new() { AccountId = 1 }], Chores = [new()] }]
        );

        Assert.Equal(3, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_new_graph_that_fails_its_rules_is_refused(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Add(new Project { Memberships = [new() { AccountId = 2 }], Chores = [new()] });

        Assert.Equal(
            ["Chore", "Membership", "Project"],
            office.Refused(db).Select(refusal => refusal.Resource).Distinct().Order()
        );
    }

    [DatabaseTheory]
    public void A_stored_row_can_move_into_a_new_parent(Provider provider, bool mine)
    {
        using var office = new Office(provider, Rules, model => model.Entity<Chore>().Guarded());
        var db = office.As(Office.Me);
        db.Find<Chore>(1)!.Project = new Project { Memberships = [new() { AccountId = mine ? 1 : 2 }] };

        office.AssertSaves(mine, db);
    }

    [DatabaseTheory]
    public void A_save_cannot_rely_on_a_membership_that_it_makes(Provider provider, bool loaded)
    {
        using var office = new Office(provider, Rules + " resource Membership { allow create }");
        var db = office.As(Office.Me);
        var project = (
            loaded ? db.Set<Project>().Include(row => row.Memberships) : db.Set<Project>().AsQueryable()
        ).Single(row => row.Id == 2);
        project.Memberships.Add(new Membership { AccountId = 1 });
        project.Chores.Add(new Chore());
        project.Name = "ours";

        Assert.Equal(["Chore", "Project"], office.Refused(db).Select(refusal => refusal.Resource).Distinct().Order());
    }

    [DatabaseTheory]
    public void A_membership_cannot_vouch_for_itself(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Add(new Membership { Project = db.Find<Project>(2)!, AccountId = 1 });

        office.Refused(db);
    }

    [DatabaseTheory]
    public void A_save_may_use_a_membership_that_it_ends(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Remove(db.Find<Membership>(1, 1)!);
        db.Find<Chore>(1)!.Title = "my last";

        Assert.Equal(2, db.SaveChanges());
    }

    [DatabaseTheory]
    public void A_delete_is_decided_by_the_stored_row(Provider provider)
    {
        using var office = new Office(provider, "resource Chore { allow delete if ProjectId == 1 }");
        var db = office.As(Office.Me);
        var chore = db.Find<Chore>(3)!;
        chore.ProjectId = 1;
        db.Remove(chore);

        Assert.Equal("delete", Assert.Single(office.Refused(db)).Privilege);
    }

    [DatabaseTheory]
    public void A_cascade_needs_no_right_of_its_own(Provider provider, bool loaded)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Remove(
            (
                loaded
                    ? db.Set<Project>().Include(row => row.Chores).Include(row => row.Memberships)
                    : db.Set<Project>().AsQueryable()
            ).Single(row => row.Id == 1)
        );

        db.SaveChanges();

        Assert.Equal([3], office.Unchecked(all => all.Set<Chore>().Select(chore => chore.Id).ToList()));
    }

    [DatabaseTheory]
    public void Clearing_the_foreign_keys_to_a_deleted_row_needs_no_right_of_its_own(Provider provider, bool loaded)
    {
        using var office = new Office(provider, "resource Account { allow delete }", model =>
        {
            model.Entity<Expense>().HasOne(expense => expense.Owner).WithMany().OnDelete(DeleteBehavior.SetNull);
            model.GuardAll(reads: false);
        });
        var db = office.As(Office.Me);
        db.Set<Expense>().Where(_ => loaded).Load();
        db.Remove(db.Find<Account>(2)!);

        db.SaveChanges();

        Assert.Null(office.Stored<Expense>(2)!.OwnerId);
    }

    [DatabaseTheory]
    public void A_foreign_row_cannot_pose_as_part_of_a_cascade(Provider provider, bool asStub)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        var project = db.Find<Project>(1)!;
        (asStub ? db.Attach(new Chore { Id = 3, ProjectId = 1 }).Entity : db.Find<Chore>(3)!).Project = project;
        db.ChangeTracker.DetectChanges();
        db.Remove(project);

        Assert.Equal(typeof(Chore), Assert.Single(office.Refused(db)).ResourceType);
    }

    [DatabaseTheory]
    public void Removing_a_child_from_its_parent_is_a_delete(Provider provider, bool onSave)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.ChangeTracker.DeleteOrphansTiming = onSave ? CascadeTiming.OnSaveChanges : CascadeTiming.Immediate;
        db.Set<Project>().Include(row => row.Chores).Single(row => row.Id == 1).Chores.RemoveAt(0);

        Assert.Equal("delete", Assert.Single(office.Refused(db)).Privilege);
    }

    [DatabaseTheory]
    public void Deleting_and_adding_one_key_needs_more_than_the_right_to_create(Provider provider)
    {
        using var office = new Office(provider, Rules);
        var db = office.As(Office.Me);
        db.Remove(db.Find<Chore>(3)!);
        db.Add(new Chore { Id = 3, ProjectId = 1 });

        office.Refused(db);
    }

    [DatabaseTheory]
    public void Only_guarded_types_are_checked(Provider provider)
    {
        using var office = new Office(provider, Rules, model => model.Entity<Chore>().Guarded());
        var db = office.As(Office.Me);
        db.Find<Project>(2)!.Name = "free for all";

        Assert.Equal(1, db.SaveChanges());
        Assert.Equal(3, db.Set<Chore>().Count());
    }
}
