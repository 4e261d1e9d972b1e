namespace Charter.EntityFrameworkCore.Tests.Mappings;

public class RepeatedCheckTests
{
    [DatabaseTheory]
    public void A_check_follows_a_change_of_the_users_values(Provider provider)
    {
        using var site = Wiki.Open(
            provider,
            """
            resource WikiPage {
              allow read if Space.Seats.any(s => s.WriterId == user.Tenant)
              allow update if Space.Seats.any(s => s.WikiSpaceId in user.Spaces)
            }
            """
        );
        site.Seed(
            new WikiPage
            {
                Id = 1,
                Space = new() { Id = 5, Seats = [new() { WriterId = 7 }] },
            }
        );
        var user = Wiki.Me;
        var page = site.As(user, out var access).Find<WikiPage>(1)!;
        Assert.True(access.Can("read", page));
        Assert.False(access.Can("update", page));

        site.Commands.Clear();
        Assert.True(access.Can("read", page));
        Assert.Empty(site.Commands.Texts);

        user.Spaces.Add(5);
        Assert.True(access.Can("update", page));
        user.Tenant = 8;
        Assert.False(access.Can("read", page));
    }

    [DatabaseTheory]
    public void A_query_for_each_untracked_row_is_warned_of_once(Provider provider)
    {
        var log = new LogRecorder();
        using var site = Wiki.Open(provider, "resource WikiPage { allow read if Holds.any() }", code: builder =>
            builder.UseLoggerFactory(log)
        );
        site.Seed(Enumerable.Range(1, 30).Select(id => new WikiPage { Id = id }));
        var db = site.As(Wiki.Me, out var access);

        Assert.DoesNotContain(db.Set<WikiPage>().ToList(), page => access.Can("read", page));
        Assert.Empty(log.Messages);

        Assert.DoesNotContain(db.Set<WikiPage>().AsNoTracking().ToList(), page => access.Can("read", page));
        var warning = Assert.Single(log.Messages);
        Assert.Contains("CanEach", warning);
        Assert.Contains("WithPermissions", warning);
    }
}
