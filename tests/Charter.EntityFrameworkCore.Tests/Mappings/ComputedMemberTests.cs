namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>
/// The app's own code in a rule sees what is stored, and a save never passes where <c>Can</c> refuses.
/// </summary>
public class ComputedMemberTests
{
    private const string KeepsHeld = "resource WikiPage { allow delete  deny delete if OnHold }";

    [DatabaseTheory]
    public void A_save_sees_the_rows_that_a_computed_member_reads(Provider provider, bool isEdition1, bool isLoaded)
    {
        using var site = Seeded(Wiki.Open(provider, KeepsHeld, isEdition1 ? 1 : 2));

        foreach (var id in new[] { 1, 2 })
        {
            var db = site.As(Wiki.Me);
            var pages = isLoaded ? db.Set<WikiPage>().Include(page => page.Holds) : db.Set<WikiPage>().AsQueryable();
            db.Remove(pages.Single(page => page.Id == id));
            site.AssertSaves(id == 2, db);
        }
    }

    [DatabaseTheory]
    public void A_check_sees_them_too_and_leaves_the_object_alone(Provider provider)
    {
        using var site = Seeded(
            Wiki.Open(provider, KeepsHeld + " resource WikiPage { allow read  deny read if IsSecret }")
        );

        site.AssertChecks<WikiPage>(Wiki.Me, "delete", 2);
        site.AssertChecks<WikiPage>(Wiki.Me, "read", 1);
        var page = site.As(Wiki.Me, out var access).Find<WikiPage>(1)!;
        Assert.False(access.Can("delete", page));
        Assert.Empty(page.Holds);
    }

    [DatabaseTheory]
    public void A_relation_in_plain_code_sees_them(Provider provider)
    {
        using var site = Seeded(
            Wiki.Open(provider, "resource WikiPage { allow delete  deny delete if held }", code: builder =>
                builder.CodeRelation<WikiPage>("held", (page, _) => HoldsOf(page).Any())
            )
        );

        site.AssertChecks<WikiPage>(Wiki.Me, "delete", 2);

        static IEnumerable<WikiHold> HoldsOf(WikiPage page)
        {
            foreach (var hold in page.Holds)
            {
                yield return hold;
            }
        }
    }

    [Fact]
    public void Edition_1_checks_the_object_as_it_is_and_warns()
    {
        var log = new LogRecorder();
        using var site = Seeded(
            Wiki.Open(Provider.Sqlite, KeepsHeld, edition: 1, code: builder => builder.UseLoggerFactory(log))
        );

        site.AssertChecks<WikiPage>(Wiki.Me, "delete", 1, 2);
        Assert.Contains(
            "WikiPage.Holds",
            Assert.Single(log.Messages, message => message.StartsWith("CHR1403", StringComparison.Ordinal))
        );
    }

    [DatabaseTheory]
    public void State_that_only_the_object_has_can_refuse_a_save_and_never_allow_one(Provider provider, bool isEdition1)
    {
        using var site = Seeded(
            Wiki.Open(
                provider,
                "resource WikiPage { allow delete  deny delete if IsPinned  allow update if IsPinned }",
                isEdition1 ? 1 : 2
            )
        );

        var db = site.As(Wiki.Me);
        db.Remove(db.Find<WikiPage>(2)!).Entity.IsPinned = true;
        site.Refused(db);

        var forger = site.As(Wiki.Me);
        forger.Update(
            new WikiPage
            {
                Id = 2,
                Title = "new",
                IsPinned = true,
            }
        );
        site.Refused(forger);
    }

    [DatabaseTheory]
    public void A_computed_member_sees_the_value_that_will_be_stored(Provider provider)
    {
        using var site = Wiki.Open(provider, "resource WikiPage { allow create if not IsDraft }", map: model =>
            model
                .Entity<WikiPage>()
                .Property(page => page.Title)
                .HasConversion(text => text.ToLowerInvariant(), text => text)
        );

        var db = site.As(Wiki.Me, out var access);
        Assert.False(access.Can("create", db.Add(new WikiPage { Title = "Draft" }).Entity));
        site.Refused(db);
    }

    [DatabaseTheory]
    public void Code_on_a_tracked_user_needs_its_navigation_loaded(Provider provider)
    {
        var policy = Policy
            .For<WikiPage>(_ => [])
            .AddText("edition 2  resource WikiSpace { allow read if not user.OnHold }")
            .Build();
        using var site = Seeded(Wiki.Open(provider, ""));

        var db = site.Open(options => options.UseCharter(policy));
        var user = db.Find<WikiPage>(1)!;
        var access = db.ActAs(user);
        var error = Assert.Throws<InvalidOperationException>(() => access.Can("read", new WikiSpace()));
        Assert.Contains("CHR1404", error.Message);
        Assert.Throws<InvalidOperationException>(() => db.Set<WikiSpace>().Permitted(access, "read").ToList());

        db.Entry(user).Collection(page => page.Holds).Load();
        Assert.False(access.Can("read", new WikiSpace()));
    }

    private static Site Seeded(Site site)
    {
        site.Seed(
            new WikiPage { Id = 1, Holds = [new()] },
            new WikiPage
            {
                Id = 2,
                Space = new() { Private = true, Deleted = true },
            }
        );
        return site;
    }
}
