using System.Security.Claims;

namespace Charter.EntityFrameworkCore.Tests.Acting;

/// <summary>A second <c>ActAs</c> with the same key.</summary>
public class SameUserTests
{
    private const string Rules = "role member { allow read on Expense if TenantId == user.TenantId } role admin { }";

    [DatabaseTheory]
    public void Other_roles_or_values_are_an_error_in_edition_2(Provider provider, bool inRoles, bool edition2)
    {
        using var log = new LogRecorder();
        using var office = new Office(provider, TestEditions.In(edition2, Rules), options: options =>
            options.UseLoggerFactory(log)
        );
        var changed = Office.Me;
        changed.Roles = inRoles ? ["admin"] : changed.Roles;
        changed.TenantId = inRoles ? 1 : 2;

        var errors = Enumerable.Range(0, 2).Select(_ => Record.Exception(() => office.As(Office.Me).ActAs(changed)));

        Assert.All(errors, error => Assert.Equal(edition2 ? "CHR1303" : null, error?.Message[..7]));
        log.AssertWarned("CHR1303", edition2);
    }

    [DatabaseTheory]
    public void The_same_object_with_new_roles_is_one_too(Provider provider)
    {
        using var office = new Office(provider, "edition 2 " + Rules);
        var me = Office.Me;
        var db = office.As(me);
        me.Roles.Add("admin");

        Assert.Throws<InvalidOperationException>(() => db.ActAs(me));
    }

    [DatabaseTheory]
    public void An_equal_copy_is_harmless_whatever_it_has_loaded(Provider provider)
    {
        using var office = new Office(provider, "edition 2 " + Rules);
        var db = office.As(Office.Me, out var access);

        Assert.Same(access, db.ActAs(db.Set<Account>().Include(row => row.Memberships).Single(row => row.Id == 1)));
    }

    [DatabaseTheory]
    public void Of_claims_those_count_that_a_rule_reads(Provider provider)
    {
        var policy = Policy
            .For<ClaimsUser>(user => user.Roles)
            .AddText("edition 2 resource Expense { allow read if TenantId == user.Claims.tenant }")
            .AddTypes(typeof(Expense))
            .Build();
        using var office = new Office(provider, "");
        var db = office.Open(options => options.UseCharter(policy));
        ClaimsUser Token(string tenant, string issued) =>
            new(new(new ClaimsIdentity([new("sub", "1"), new("tenant", tenant), new("iat", issued)], "test")));
        var access = db.ActAs(Token("1", "100"));

        Assert.Same(access, db.ActAs(Token("1", "200")));
        Assert.Throws<InvalidOperationException>(() => db.ActAs(Token("2", "100")));
    }
}
