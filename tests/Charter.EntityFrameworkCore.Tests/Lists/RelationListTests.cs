using System.Text.Json;
using Charter.EntityFrameworkCore.Tests.Planning;

namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>Lists by a relation's name, and the permissions that go to a client with each row.</summary>
public class RelationListTests
{
    private const string Keepers = """
        resource Bin {
          relation keeper = OwnerId == user.Id or keeper of Parent
          allow read
          allow update if OwnerId == user.Id
          allow keeper if Id == 3
        }
        """;

    [DatabaseTheory]
    public void A_list_by_relation_equals_the_single_checks(Provider provider)
    {
        using var site = Seeded(provider);
        var db = site.As(new Staffer { Id = 1 }, out var access);
        var bins = db.Set<Bin>().OrderBy(bin => bin.Id);

        Assert.Equal([1, 2], bins.WhereUserIs(access, "keeper").Select(bin => bin.Id));
        Assert.Equal([true, true, false], bins.ToList().Select(bin => access.Is("keeper", bin)));
        Assert.Equal([1, 2], bins.ToList().AsQueryable().WhereUserIs(access, "keeper").Select(bin => bin.Id));
    }

    [DatabaseTheory]
    public void Inside_a_query_the_name_is_a_relation_too_and_no_privilege(Provider provider)
    {
        using var site = Seeded(provider);
        var db = site.As(new Staffer { Id = 1 }, out var access);

        var kept = db.Set<Bin>()
            .Where(bin => db.Set<Bin>().WhereUserIs(access, "keeper").Any(other => other.Id == bin.Id));

        Assert.Equal([1, 2], kept.Select(bin => bin.Id).ToList().Order());
    }

    [Fact]
    public void An_unknown_relation_is_an_error()
    {
        using var site = Seeded(Provider.Sqlite);
        var db = site.As(new Staffer { Id = 1 }, out var access);

        var error = Assert.Throws<ArgumentException>(() => db.Set<Bin>().WhereUserIs(access, "update"));

        Assert.Contains("no relation 'update' for Bin", error.Message);
    }

    [DatabaseTheory]
    public void Permissions_go_into_JSON_with_their_row(Provider provider)
    {
        using var site = Seeded(provider);
        var db = site.As(new Staffer { Id = 1 }, out var access);

        var row = db.Set<Bin>().Where(bin => bin.Id == 3).WithPermissions(access, "read", "update", "read").Single();
        var json = JsonSerializer.SerializeToElement(row, JsonSerializerOptions.Web);

        Assert.Equal(3, json.GetProperty("record").GetProperty("id").GetInt32());
        Assert.Equal("""{"read":true,"update":false}""", json.GetProperty("privileges").GetRawText());
    }

    private static Site Seeded(Provider provider)
    {
        var site = Archive.Open(provider, Keepers);
        site.Seed(
            new Bin
            {
                Id = 2,
                Parent = new Bin { Id = 1, OwnerId = 1 },
            },
            new Bin { Id = 3 }
        );
        return site;
    }
}
