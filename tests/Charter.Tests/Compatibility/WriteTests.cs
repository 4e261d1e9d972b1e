using System.ComponentModel;
using System.Globalization;
using Charter.Tests.Compatibility.Format1;

namespace Charter.Tests.Compatibility;

/// <summary>Member lists and <c>then</c> in a policy of format 1 keep their meaning.</summary>
public sealed class WriteTests(MuseumDatabase database) : IClassFixture<MuseumDatabase>
{
    private readonly Museum _museum = new();

    public static TheoryData<string> Rows(string table) => Frozen.Rows(table);

    [Theory]
    [MemberData(nameof(Rows), "members.txt")]
    public void The_same_members_may_change(string row)
    {
        var cells = row.Split(' ');
        var exhibit = _museum.Exhibits.Single(exhibit =>
            exhibit.Id == int.Parse(cells[1], CultureInfo.InvariantCulture)
        );

        var members = Frozen.Policy.For(_museum.Curator(cells[0])).ChangeableMembers(exhibit);

        Assert.Equal(cells[2..].Except(["-"]), members.Order(StringComparer.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Rows), "saves.txt")]
    public void The_same_saves_pass(string row)
    {
        var cells = row.Split(' ');
        var (outcome, action, id) = (cells[1], cells[2], int.Parse(cells[3], CultureInfo.InvariantCulture));
        using var db = database.Open(Frozen.Policy);
        using var neverCommitted = db.Database.BeginTransaction();
        db.ActAs(_museum.Curator(cells[0]));

        var exhibit = action == "create" ? db.Add(new Exhibit { Id = id }).Entity : db.Find<Exhibit>(id)!;
        foreach (var change in cells[4..].Select(cell => cell.Split('=')))
        {
            var member = typeof(Exhibit).GetProperty(change[0])!;
            member.SetValue(
                exhibit,
                TypeDescriptor.GetConverter(member.PropertyType).ConvertFromInvariantString(change[1])
            );
        }

        if (action == "delete")
        {
            db.Remove(exhibit);
        }

        if (outcome == "saved")
        {
            Assert.Equal(1, db.SaveChanges());
        }
        else
        {
            Assert.Throws<AccessDeniedException>(() => db.SaveChanges());
        }
    }
}
