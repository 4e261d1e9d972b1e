using System.Security.Claims;

namespace Charter.Tests.Compatibility.Format1;

public enum ExhibitStage
{
    Draft,
    Shown,
    Retired,
}

public interface ISealable
{
    bool Sealed { get; }
}

public class Curator
{
    public int Id { get; set; }
    public string Name { get; set; } = "";
    public List<string> Roles { get; set; } = [];
    public List<int> Floors { get; set; } = [];
    public bool IsStaff { get; set; }
    public int? Level { get; set; }

    public decimal Budget() => Id * 100;
}

public class Gallery
{
    public int Id { get; set; }
    public bool Open { get; set; }
    public int? ParentId { get; set; }
    public Gallery? Parent { get; set; }
    public List<Curator> Keepers { get; set; } = [];
    public List<Exhibit> Exhibits { get; set; } = [];
}

public class Exhibit : ISealable
{
    public int Id { get; set; }
    public string Title { get; set; } = "";
    public string Note { get; set; } = "";
    public int? Floor { get; set; }
    public decimal Price { get; set; }
    public bool? Insured { get; set; }
    public bool Sealed { get; set; }
    public ExhibitStage Stage { get; set; }
    public DateTime OpensAt { get; set; }
    public DateOnly Due { get; set; }
    public Guid Tag { get; set; }
    public int? OwnerId { get; set; }
    public Curator? Owner { get; set; }
    public int? GalleryId { get; set; }
    public Gallery? Gallery { get; set; }
    public List<ExhibitLabel> Labels { get; set; } = [];
}

public class Painting : Exhibit
{
    public bool Framed { get; set; }
}

public class ExhibitLabel
{
    public int Id { get; set; }
    public int AuthorId { get; set; }
    public bool Approved { get; set; }
}

/// <summary>The records that the frozen decisions are about.</summary>
public sealed class Museum
{
    public const int TopFloor = 2;
    public static readonly decimal Bargain = decimal.Parse("50", provider: null);
    public static readonly DateTime Now = new(2030, 6, 15, 12, 0, 0, DateTimeKind.Utc);

    public Museum()
    {
        Curator ann = new()
        {
            Id = 1,
            Name = "ann",
            Roles = ["member"],
            IsStaff = true,
            Level = 2,
            Floors = [-1, 1],
        };
        Curator bob = new()
        {
            Id = 2,
            Name = "bob",
            Roles = ["Member"],
        };
        Curator cat = new()
        {
            Id = 3,
            Name = "cat",
            Roles = ["branch admin"],
        };
        Curators =
        [
            ann,
            bob,
            cat,
            new()
            {
                Id = 4,
                Name = "dan",
                Roles = ["admin"],
            },
            new() { Id = 5, Name = "eve" },
            new()
            {
                Id = 6,
                Name = "fay",
                Roles = ["unknown"],
            },
            new()
            {
                Id = 7,
                Name = "gus",
                Roles = ["director"],
            },
            new()
            {
                Id = 8,
                Name = "hal",
                Roles = ["warden"],
            },
            new()
            {
                Id = 9,
                Name = "ian",
                Roles = ["admin", "banned"],
            },
        ];

        Gallery first = new()
        {
            Id = 1,
            Open = true,
            Keepers = [ann],
        };
        Gallery second = new()
        {
            Id = 2,
            ParentId = 1,
            Parent = first,
            Keepers = [bob, cat],
        };
        Gallery third = new()
        {
            Id = 3,
            ParentId = 2,
            Parent = second,
            Keepers = [cat],
        };
        Galleries =
        [
            first,
            second,
            third,
            new()
            {
                Id = 4,
                ParentId = 3,
                Parent = third,
            },
            new() { Id = 5 },
        ];

        var today = DateOnly.FromDateTime(Now);
        Exhibits =
        [
            new()
            {
                Id = 1,
                Title = "Vase",
                Floor = 1,
                Price = 50,
                Insured = true,
                Stage = ExhibitStage.Draft,
                OpensAt = Now.AddDays(3),
                Due = today,
                Owner = ann,
                Gallery = first,
                Labels =
                [
                    new()
                    {
                        Id = 1,
                        AuthorId = 2,
                        Approved = true,
                    },
                ],
                Tag = new("00000000-0000-0000-0000-0000000000a1"),
            },
            new()
            {
                Id = 2,
                Title = "vase",
                Floor = 2,
                Price = 150.5m,
                Insured = false,
                Stage = ExhibitStage.Shown,
                OpensAt = Now.AddHours(1),
                Due = today.AddDays(-1),
                Owner = bob,
                Gallery = second,
                Labels =
                [
                    new()
                    {
                        Id = 2,
                        AuthorId = 2,
                        Approved = true,
                    },
                    new() { Id = 3, AuthorId = 1 },
                ],
            },
            new()
            {
                Id = 3,
                Title = "a\"b\\c\n\r\té#",
                Price = 250,
                Stage = ExhibitStage.Retired,
                OpensAt = Now.AddMinutes(-10),
                Due = today.AddDays(1),
            },
            new Painting
            {
                Id = 4,
                Title = "Dawn",
                Floor = -1,
                Price = 100,
                Insured = true,
                Stage = ExhibitStage.Shown,
                OpensAt = Now.AddSeconds(-30),
                Due = today.AddDays(10),
                Owner = ann,
                Gallery = third,
                Labels = [new() { Id = 4, AuthorId = 3 }],
                Sealed = true,
                Framed = true,
            },
        ];
        foreach (var exhibit in Exhibits)
        {
            (exhibit.OwnerId, exhibit.GalleryId) = (exhibit.Owner?.Id, exhibit.Gallery?.Id);
            exhibit.Gallery?.Exhibits.Add(exhibit);
        }
    }

    public IReadOnlyList<Curator> Curators { get; }

    public IReadOnlyList<Gallery> Galleries { get; }

    public IReadOnlyList<Exhibit> Exhibits { get; }

    public static ClaimsUser? WithClaims(string name) =>
        name switch
        {
            "ann" => Member(
                new("sub", "1"),
                new("floor", "1"),
                new("floor", "2"),
                new("urn:museum:limit", "60"),
                new("urn:museum:limit", "120")
            ),
            "bob" => Member(new("sub", "bob"), new("urn:museum:limit", "plenty")),
            "nobody" => null,
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };

    public Curator? Curator(string name) => name == "nobody" ? null : Curators.Single(curator => curator.Name == name);

    private static ClaimsUser Member(params Claim[] claims) =>
        new(new ClaimsPrincipal(new ClaimsIdentity([.. claims, new(ClaimTypes.Role, "member")], "test")));
}
