namespace Charter.EntityFrameworkCore.Tests.Mappings;

public class ShadowMemberTests
{
    private const string ByTenant = "resource WikiPage { allow read, create, update if TenantId == user.Tenant }";

    [DatabaseTheory]
    public void A_rule_reads_a_shadow_member(Provider provider, bool isInCode)
    {
        using var site = Seeded(
            isInCode
                ? Wiki.Open(provider, "resource WikiPage { allow read, create, update if ours }", code: builder =>
                    builder.Relation<WikiPage>("ours", (page, user) =>
                        EF.Property<int>(page, "TenantId") == user.Tenant
                    )
                )
                : Wiki.Open(provider, ByTenant)
        );
        site.AssertAllows<WikiPage>(Wiki.Me, "read", 1);

        var db = site.As(Wiki.Me);
        db.VerifyPolicy();
        var tenant = db.Entry(db.Find<WikiPage>(1)!).Property("TenantId");
        tenant.CurrentValue = 8;
        site.Refused(db);

        var creator = site.As(Wiki.Me);
        var page = creator.Add(new WikiPage { Id = 3 });
        site.Refused(creator);
        page.Property("TenantId").CurrentValue = 7;
        site.AssertSaves(true, creator);
    }

    [DatabaseTheory]
    public void A_member_list_names_it(Provider provider)
    {
        using var site = Seeded(Wiki.Open(provider, "resource WikiPage { allow update(TenantId) }"));

        var db = site.As(Wiki.Me);
        var page = db.Find<WikiPage>(1)!;
        db.Entry(page).Property("TenantId").CurrentValue = 8;
        site.AssertSaves(true, db);
        page.Title = "new";
        Assert.Equal("Title", site.Refused(db).Single().Member);
    }

    [Fact]
    public void An_access_without_a_database_throws()
    {
        var access = Policy.For<Writer>(_ => []).AddText(ByTenant).Build().For(Wiki.Me);

        var error = Assert.Throws<RuleEvaluationException>(() => access.Can("read", new WikiPage()));
        Assert.Contains("WikiPage.TenantId is a shadow property", error.InnerException!.Message);
    }

    [Fact]
    public void One_that_the_model_lacks_is_refused()
    {
        using var site = Seeded(
            Wiki.Open(Provider.Sqlite, "resource WikiPage { allow read  deny read if gone }", code: builder =>
                builder.Relation<WikiPage>("gone", (page, _) => EF.Property<bool>(page, "Gone"))
            )
        );

        site.AssertRefusesList<WikiPage>(Wiki.Me, "read", "WikiPage.Gone");
        var page = site.As(Wiki.Me, out var access).Find<WikiPage>(1)!;
        Assert.Throws<RuleEvaluationException>(() => access.Can("read", page));
    }

    private static Site Seeded(Site site)
    {
        site.Unchecked(db =>
        {
            db.Add(new WikiPage { Id = 1 }).Property("TenantId").CurrentValue = 7;
            db.Add(new WikiPage { Id = 2 }).Property("TenantId").CurrentValue = 8;
            return db.SaveChanges();
        });
        return site;
    }
}
