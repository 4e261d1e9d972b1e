using System.ComponentModel.DataAnnotations.Schema;

namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>A condition that cannot reach SQL works in checks and stops a list. It is never dropped.</summary>
public class UntranslatableTests
{
    private const string Rules = """
        resource Parcel {
          allow read
          deny read if IsHeavy
          allow ship if Label == "P1"
          allow weigh if Weight > 0
        }
        """;

    [DatabaseTheory]
    public void An_unmapped_member_works_in_checks(Provider provider)
    {
        using var site = Create(provider, Rules, Office.GuardWrites);
        var db = site.As(Office.Me, out var access);
        var parcels = db.Set<Parcel>().OrderBy(parcel => parcel.Id).ToList();

        Assert.Equal([true, false], parcels.Select(parcel => access.Can("read", parcel)));
        Assert.Equal([true, false], access.CanEach("ship", parcels));
    }

    [DatabaseTheory]
    public void An_unmapped_member_works_in_a_check_that_also_needs_the_database(Provider provider)
    {
        using var site = Create(
            provider,
            "resource Parcel { allow read if not IsHeavy and Stamps.any() }",
            Office.GuardWrites
        );
        var db = site.As(Office.Me, out var access);

        Assert.Equal(
            [true, false],
            db.Set<Parcel>().OrderBy(parcel => parcel.Id).ToList().Select(parcel => access.Can("read", parcel))
        );
    }

    [DatabaseTheory]
    public void An_unmapped_member_is_enforced_on_a_save(Provider provider, bool staysLight)
    {
        using var site = Create(provider, "resource Parcel { allow update if not IsHeavy }", Office.GuardWrites);
        var db = site.As(Office.Me);
        db.Find<Parcel>(1)!.Weight = staysLight ? 2 : 99;

        site.AssertSaves(staysLight, db);
    }

    [DatabaseTheory]
    public void A_list_fails_naming_the_rule_and_the_member(Provider provider, bool guarded)
    {
        using var site = Create(provider, Rules, guarded ? Office.GuardReads : Office.GuardWrites);
        var db = site.As(Office.Me, out var access);

        var error = Assert.Throws<UntranslatableRuleException>(() =>
            (guarded ? db.Set<Parcel>() : db.Set<Parcel>().Permitted(access, "read")).ToList()
        );

        Assert.Contains("IsHeavy", error.Message, StringComparison.Ordinal);
        Assert.Contains("deny read", error.Message, StringComparison.Ordinal);
    }

    [DatabaseTheory]
    public void Other_privileges_can_still_be_listed(Provider provider)
    {
        using var site = Create(provider, Rules, Office.GuardWrites);
        var db = site.As(Office.Me, out var access);

        Assert.Equal(2, db.Set<Parcel>().Permitted(access, "weigh").Count());
    }

    [DatabaseTheory]
    public void Verifying_lists_every_such_rule_without_a_user(Provider provider)
    {
        using var site = Create(
            provider,
            Rules + "role rare { allow stamp on Parcel if Stamps.any(s => s.IsRare) }",
            Office.GuardReads
        );

        var message = Assert.Throws<PolicyException>(() => site.Open().VerifyPolicy()).Message;

        Assert.All(["IsHeavy", "Label", "IsRare"], member =>
            Assert.Contains(member, message, StringComparison.Ordinal)
        );
        Assert.DoesNotContain("weigh ", message, StringComparison.Ordinal);
    }

    [DatabaseTheory]
    public void Verifying_passes_a_policy_that_translates(Provider provider)
    {
        using var site = Create(
            provider,
            "context Depot  role clerk { allow read on Depot  allow read on Parcel if Stamps.any() and user.Unit == \"ops\" }",
            Office.GuardReads
        );

        Assert.Null(Record.Exception(() => site.Open().VerifyPolicy()));
    }

    private static Site Create(Provider provider, string policy, Action<ModelBuilder> guards)
    {
        var site = new Site(provider, policy, (model => model.Entity<Parcel>()) + guards);
        site.Seed(
            new Parcel
            {
                Id = 1,
                Weight = 1,
                Stamps = [new()],
            },
            new Parcel
            {
                Id = 2,
                Weight = 50,
                Stamps = [new()],
            }
        );
        return site;
    }
}

public class Parcel
{
    public int Id { get; set; }
    public int Weight { get; set; }
    public List<Stamp> Stamps { get; set; } = [];
    public bool IsHeavy => Weight > 20;

    [NotMapped]
    public string Label
    {
        get => field ?? $"P{Id}";
        set;
    }
}

public class Stamp
{
    public int Id { get; set; }
    public bool IsRare => Id == 1;
}
