namespace Charter.EntityFrameworkCore.Tests.Mappings;

/// <summary>A row that one of the app's query filters hides never turns a refusal into an allow.</summary>
public class QueryFilterTests
{
    private const string HidesPrivate = "resource WikiPage { allow read  deny read if Space.Private }";

    [DatabaseTheory]
    public void A_deny_sees_the_hidden_row_that_a_foreign_key_points_at(Provider provider, bool guardsReads)
    {
        using var site = Seeded(
            Wiki.Open(provider, HidesPrivate, map: model => model.Entity<WikiPage>().Guarded(guardsReads))
        );

        site.AssertAllows<WikiPage>(Wiki.Me, "read", 1, 2);
        var titles = site.As(Wiki.Me, out var access)
            .Set<WikiPage>()
            .Include(page => page.Space)
            .Permitted(access, "read")
            .OrderBy(page => page.Id)
            .ToList();
        Assert.Equal([true, false], titles.Select(page => page.Space is not null));
    }

    [DatabaseTheory]
    public void An_allow_does_not_see_it(Provider provider)
    {
        using var site = Seeded(
            Wiki.Open(
                provider,
                """
                resource WikiSpace { allow read if not Private }
                resource WikiPage { allow read if can read Space  allow update if not Space.Private }
                """
            )
        );

        site.AssertAllows<WikiPage>(Wiki.Me, "read", 1);
        site.AssertAllows<WikiPage>(Wiki.Me, "update", 1, 2);
    }

    [DatabaseTheory]
    public void A_deny_on_the_filters_own_member_holds(Provider provider)
    {
        using var site = Seeded(
            Wiki.Open(provider, "resource WikiPage { allow update  deny update if Space.Deleted }")
        );
        site.AssertAllows<WikiPage>(Wiki.Me, "update", 1, 3);

        var db = site.As(Wiki.Me);
        db.Find<WikiPage>(2)!.Title = "new";
        site.Refused(db);

        var mover = site.As(Wiki.Me);
        mover.Find<WikiPage>(1)!.SpaceId = 2;
        site.Refused(mover);
    }

    [DatabaseTheory]
    public void A_deleted_membership_grants_nothing_and_a_deleted_ban_bans_nobody(Provider provider)
    {
        using var site = Seeded(
            Wiki.Open(
                provider,
                """
                resource WikiPage {
                  allow read if Space.Seats.any(s => s.WriterId == user.Id and not s.IsBan)
                  allow update
                  deny update if Space.Seats.any(s => s.WriterId == user.Id and s.IsBan)
                }
                """
            )
        );
        site.Seed(
            Seat(1, isBan: false, deleted: true),
            Seat(1, isBan: true, deleted: true),
            Seat(3, isBan: false, deleted: false),
            Seat(4, isBan: true, deleted: false)
        );

        site.AssertAllows<WikiPage>(Wiki.Me, "read", 3);
        site.AssertAllows<WikiPage>(Wiki.Me, "update", 1, 2, 3);

        static WikiSeat Seat(int space, bool isBan, bool deleted) =>
            new()
            {
                WikiSpaceId = space,
                WriterId = 1,
                IsBan = isBan,
                Deleted = deleted,
            };
    }

    [DatabaseTheory]
    public void A_filter_that_joins_other_rows_is_lifted_whole(Provider provider)
    {
        using var site = Wiki.Open(
            provider,
            "resource WikiHold { allow read } resource PageNote { allow read  deny read if Page.Title == \"x\" }",
            map: model =>
            {
                model.Entity<WikiPage>().HasQueryFilter(page => !page.Space!.Private);
                model.Entity<PageNote>();
            }
        );
        site.Seed(
            new PageNote
            {
                Id = 1,
                Page = new()
                {
                    Title = "x",
                    Space = new() { Private = true },
                },
            },
            new PageNote
            {
                Id = 2,
                Page = new()
                {
                    Title = "y",
                    Space = new() { Private = true },
                },
            }
        );

        site.AssertAllows<PageNote>(Wiki.Me, "read", 2);
    }

    [DatabaseTheory]
    public void Edition_1_answers_as_before_and_warns(Provider provider)
    {
        var log = new LogRecorder();
        using var site = Seeded(
            Wiki.Open(provider, HidesPrivate, edition: 1, code: builder => builder.UseLoggerFactory(log))
        );

        site.AssertAllows<WikiPage>(Wiki.Me, "read", 1, 2, 4);
        Assert.Contains(
            "WikiSpace",
            Assert.Single(log.Messages, message => message.StartsWith("CHR1402", StringComparison.Ordinal))
        );
    }

    /// <summary>One page in each of four spaces: open, open and deleted, private, private and deleted.</summary>
    private static Site Seeded(Site site)
    {
        site.Seed(
            Enumerable
                .Range(1, 4)
                .Select(id => new WikiPage
                {
                    Id = id,
                    Space = new()
                    {
                        Id = id,
                        Private = id > 2,
                        Deleted = id % 2 == 0,
                    },
                })
        );
        return site;
    }
}

public class PageNote : IRow
{
    public int Id { get; set; }
    public WikiPage? Page { get; set; }
}
