using Charter.Tests.Compatibility.Format1;
using Microsoft.EntityFrameworkCore;

namespace Charter.Tests.Compatibility;

/// <summary>A policy of format 1 keeps its meaning, in checks and in lists, in memory and in SQL.</summary>
public sealed class DecisionTests(MuseumDatabase database) : IClassFixture<MuseumDatabase>
{
    private static readonly Policy<Curator> Reordered = Frozen.Load("conditions.charter", "roles.charter");

    private readonly Museum _museum = new();

    public static TheoryData<string> Rows(string table) => Frozen.Rows(table);

    [Fact]
    public void It_loads_without_warnings() =>
        Assert.Empty(Frozen.Policy.Warnings.Concat(Frozen.ClaimsPolicy.Warnings));

    [Theory]
    [MemberData(nameof(Rows), "decisions.txt")]
    public void It_decides_as_it_always_did(string row)
    {
        var user = _museum.Curator(row.Split(' ')[0]);

        AssertRow(row, Frozen.Policy, user);
        AssertRow(row, Reordered, user);
    }

    [Theory]
    [MemberData(nameof(Rows), "claims.txt")]
    public void Claims_decide_as_they_always_did(string row) =>
        AssertRow(row, Frozen.ClaimsPolicy, Museum.WithClaims(row.Split(' ')[0]));

    private void AssertRow<TUser>(string row, Policy<TUser> policy, TUser? user)
        where TUser : class
    {
        var cells = row.Split(' ', 4);
        var (privilege, resource, expected) = (cells[1], cells[2], cells[3]);
        using var db = database.Open(policy);
        Access inMemory = policy.For(user),
            stored = db.ActAs(user);

        var answers = resource switch
        {
            nameof(Exhibit) => Ask(_museum.Exhibits, exhibit => exhibit.Id),
            nameof(Gallery) => Ask(_museum.Galleries, gallery => gallery.Id),
            nameof(ExhibitLabel) => Ask(_museum.Exhibits.SelectMany(exhibit => exhibit.Labels), label => label.Id),
            _ =>
            [
                ("check", inMemory.Can(privilege, resource) ? "yes" : "-"),
                ("check with a database", stored.Can(privilege, resource) ? "yes" : "-"),
            ],
        };

        Assert.Equal(answers.Select(answer => (answer.Way, expected)), answers);

        (string Way, string Allowed)[] Ask<T>(IEnumerable<T> records, Func<T, int> id)
            where T : class
        {
            string Ids(IEnumerable<T> allowed) =>
                string.Join(' ', allowed.Select(id).Order()) is { Length: > 0 } ids ? ids : "-";
            return
            [
                ("check", Ids(records.Where(record => inMemory.Can(privilege, record)))),
                ("list in memory", Ids(records.AsQueryable().Permitted(inMemory, privilege))),
                (
                    "check with a database",
                    Ids(db.Set<T>().AsNoTracking().ToList().Where(record => stored.Can(privilege, record)))
                ),
                ("list in SQL", Ids(db.Set<T>().AsNoTracking().Permitted(stored, privilege))),
            ];
        }
    }
}
