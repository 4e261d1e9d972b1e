using System.ComponentModel.DataAnnotations.Schema;

namespace Charter.EntityFrameworkCore.Tests.Mappings;

public class WikiSpace
{
    public int Id { get; set; }
    public string Code { get; set; } = "";
    public bool Private { get; set; }
    public bool Deleted { get; set; }
    public List<WikiSeat> Seats { get; set; } = [];
}

/// <summary>A membership, or with <see cref="IsBan"/> a ban.</summary>
public class WikiSeat
{
    public int Id { get; set; }
    public int WikiSpaceId { get; set; }
    public int WriterId { get; set; }
    public bool IsBan { get; set; }
    public bool Deleted { get; set; }
}

[ShadowMember("TenantId", typeof(int))]
public class WikiPage : IRow
{
    public int Id { get; set; }
    public string Title { get; set; } = "";
    public int? SpaceId { get; set; }
    public WikiSpace? Space { get; set; }
    public List<WikiHold> Holds { get; set; } = [];

    [NotMapped]
    public bool IsPinned { get; set; }

    public bool OnHold => Holds.Count > 0;

    public bool IsSecret => Space?.Private == true;

    public bool IsDraft => Title == "draft";
}

public class WikiHold
{
    public int Id { get; set; }
    public int WikiPageId { get; set; }
}

/// <summary>A keyless row of a view.</summary>
public class PageCount
{
    public int Pages { get; set; }
    public int SpaceId { get; set; }
    public WikiSpace? Space { get; set; }
}

public class Writer : Account
{
    public int Tenant { get; set; }
    public List<int> Spaces { get; set; } = [];
}

internal static class Wiki
{
    public static Writer Me => new() { Id = 1, Tenant = 7 };

    public static Site Open(
        Provider provider,
        string policy,
        int edition = 2,
        Action<ModelBuilder>? map = null,
        Action<PolicyBuilder<Writer>>? code = null
    )
    {
        var builder = Policy.For<Writer>(_ => []).Edition(edition).AddText(policy);
        code?.Invoke(builder);
        var built = builder.Build();
        return new Site(provider, "", model => Map(model, map), options => options.UseCharter(built));
    }

    private static void Map(ModelBuilder model, Action<ModelBuilder>? map)
    {
        model.Entity<WikiSpace>().Guarded().HasQueryFilter(space => !space.Deleted);
        model.Entity<WikiSeat>().Guarded().HasQueryFilter(seat => !seat.Deleted);
        model.Entity<WikiPage>().Guarded().Property<int>("TenantId");
        model.Entity<WikiHold>().Guarded();
        map?.Invoke(model);
    }
}
