namespace Charter.EntityFrameworkCore.Tests.Lists;

/// <summary>
/// The list equals the check, whatever type a column has and however the provider passes its parameter.
/// </summary>
public class ColumnTypeTests
{
    private static readonly DateTime Day = new(2030, 5, 5);

    private static readonly string[] Conditions =
    [
        "Due < user.Exact",
        "Due <= user.Exact",
        "Due > user.Exact",
        "Due >= user.Exact",
        "Due == user.Exact",
        "Due == user.Due",
        "Due < user.Due",
        "Due >= user.Due",
        "Due in user.Times",
        "Exact < user.Due",
        "Exact == user.Exact",
        "Exact in user.Times",
        "Local <= user.Exact",
        "user.Exact in Times",
        "user.Local in Times",
        "Date == user.Date",
        "Date > user.Date - 1 day",
        "Price == user.Price",
        "Price < user.Price",
        "Price in [5, 7]",
        "Price in user.Prices",
        "Token == user.Token",
        "Token in user.Tokens",
        "Holder == user.Holder",
        "Holder in user.Holders",
        "Mail == user.Mail",
        "Mail in user.Mails",
        "user.Mail in Mails",
        "Place.Town == user.Mail",
        "Stops.any(s => s.Town == user.Mail)",
        "Spare.Town == user.Mail",
        "Spare == null",
    ];

    [DatabaseTheory]
    public void The_list_equals_the_check(Provider provider)
    {
        var rules = Conditions.Select((condition, i) => $"allow see{i} if {condition}\n");
        var policy = Policy.For<Reading>(_ => []).AddText($"resource Reading {{ {string.Concat(rules)} }}").Build();
        using var site = new Site(provider, "", model => Map(model, provider), options => options.UseCharter(policy));
        site.Seed(Row(1, -1), Row(2, 0), Row(3, 1));
        var db = site.Open();
        var user = Row(9, 0);
        (user.Price, user.Mails) = (5.00m, ["ann"]);
        var access = db.ActAs(user);
        var rows = db.Set<Reading>().AsNoTracking().OrderBy(row => row.Id).ToList();

        Assert.All(Conditions.Index(), rule =>
            Assert.Equal(
                rows.Where(row => access.Can($"see{rule.Index}", row)).Select(row => row.Id),
                db.Set<Reading>()
                    .Permitted(access, $"see{rule.Index}")
                    .OrderBy(row => row.Id)
                    .Select(row => row.Id)
                    .ToList()
            )
        );
    }

    [DatabaseTheory]
    public void A_complex_member_is_written_only_with_its_right(Provider provider)
    {
        using var site = new Site(provider, "resource Reading { allow update(Price) }", model => Map(model, provider));
        site.Seed(Row(1, 0), Row(2, 1));
        (int Id, string Member, Action<Reading> Change)[] changes =
        [
            (1, "Place", row => row.Place.Town = "new"),
            (1, "Stops", row => row.Stops[0].Town = "new"),
            (1, "Stops", row => row.Stops.Clear()),
            (1, "Stops", row => row.Stops.Add(new())),
            (1, "Spare", row => row.Spare = null),
            (2, "Spare", row => row.Spare = new()),
            (1, "Mails", row => row.Mails.Add("new")),
        ];

        Assert.All(changes, each =>
        {
            var db = site.As(Office.Me);
            var row = db.Find<Reading>(each.Id)!;
            row.Price++;
            each.Change(row);
            Assert.Equal(each.Member, site.Refused(db).Single().Member);
        });

        var honest = site.As(Office.Me);
        honest.Update(site.Stored<Reading>(1)!).Entity.Price++;
        site.AssertSaves(true, honest);
    }

    private static Reading Row(int id, int step)
    {
        var (noon, token, mail) = (
            DateTime.SpecifyKind(Day.AddDays(step).AddHours(12), DateTimeKind.Utc),
            new Guid($"abcdef00-0000-0000-0000-00000000000{step + 1}"),
            step switch
            {
                0 => "ann",
                1 => "ANN",
                _ => "bob",
            }
        );
        return new Reading
        {
            Id = id,
            Due = Day.AddDays(step),
            Exact = noon,
            Local = DateTime.SpecifyKind(noon, DateTimeKind.Unspecified),
            Times = [noon],
            Date = DateOnly.FromDateTime(noon),
            Price = 5 + (step * 5),
            Prices = [5.000m],
            Token = token,
            Tokens = [token],
            Holder = new(token),
            Holders = [new(token)],
            Mail = mail,
            Mails = [mail],
            Place = new() { Town = mail },
            Spare = step == 1 ? null : new() { Town = mail },
            Stops = [new() { Town = mail }],
        };
    }

    private static void Map(ModelBuilder model, Provider provider)
    {
        var reading = model.Entity<Reading>().Guarded().Ignore(row => row.Holders);
        reading.Property(row => row.Due).HasColumnType("date");
        reading.Property(row => row.Holder).HasConversion(holder => holder.Value, value => new HolderId(value));
        reading.ComplexProperty(row => row.Place).ToJson();
        reading.ComplexProperty(row => row.Spare);
        reading.ComplexCollection(row => row.Stops).ToJson();
        if (provider == Provider.Postgres)
        {
            reading.Property(row => row.Exact).HasColumnType("timestamp(3) with time zone");
            reading.Property(row => row.Local).HasColumnType("timestamp");
            model.HasCollation("ignore_case", locale: "und-u-ks-level2", provider: "icu", deterministic: false);
            reading.Property(row => row.Mail).UseCollation("ignore_case");
        }
    }
}

public readonly record struct HolderId(Guid Value);

public class Reading
{
    public int Id { get; set; }
    public DateTime Due { get; set; }
    public DateTime Exact { get; set; }
    public DateTime Local { get; set; }
    public List<DateTime> Times { get; set; } = [];
    public DateOnly Date { get; set; }
    public decimal Price { get; set; }
    public List<decimal> Prices { get; set; } = [];
    public Guid Token { get; set; }
    public List<Guid> Tokens { get; set; } = [];
    public HolderId Holder { get; set; }
    public List<HolderId> Holders { get; set; } = [];
    public string Mail { get; set; } = "";
    public List<string> Mails { get; set; } = [];
    public Place Place { get; set; } = new();
    public Place? Spare { get; set; }
    public List<Place> Stops { get; set; } = [];
}

public class Place
{
    public string Town { get; set; } = "";
}
