using Charter.Load.Site;
using Microsoft.EntityFrameworkCore;

namespace Charter.Load.Driver;

/// <summary>A user of the site.</summary>
internal sealed record Visitor(int Id, int TenantId, string Role)
{
    public string Header => $"{Id},{TenantId},{Role}";
}

/// <summary>The rows and the policies, and, in plain C#, what each user may see and change under them.</summary>
internal sealed class World
{
    public const string Narrow = """
        edition 2
        context Wide
        role member {
          allow read, update on Note if OwnerId == user.Id
          allow read on Note if Board.Seats.any(s => s.UserId == user.Id)
        }
        role auditor { allow read on Note if TenantId == user.Claims.tenant }
        role admin { allow read, update on Note }
        resource Note { deny read if Secret and OwnerId != user.Id }
        """;

    public const string Wide =
        """
            role anyone { allow read on Wide }
            role member { allow read on Note if TenantId == user.Claims.tenant }

            """ + Narrow;

    /// <summary>If any part of this were loaded, everybody would see everything.</summary>
    public const string Broken = """
        edition 2
        context Wide
        role anyone { allow everything }
        role member { allow read on Note if OwnerId = }
        """;

    private const int Tenants = 20;
    private const int BoardCount = 100;

    private readonly List<Board> _boards;

    public World()
    {
        var random = new Random(1);
        Users =
        [
            .. Enumerable
                .Range(1, 200)
                .Select(id => new Visitor(
                    id,
                    id % Tenants,
                    id % 50 == 0 ? "admin"
                        : id % 7 == 0 ? "auditor"
                        : "member"
                )),
        ];
        _boards =
        [
            .. Enumerable
                .Range(1, BoardCount)
                .Select(id => new Board
                {
                    Id = id,
                    Seats =
                    [
                        .. Enumerable
                            .Range(0, 4)
                            .Select(_ => random.Next(Users.Count) + 1)
                            .Distinct()
                            .Select(user => new Seat { UserId = user }),
                    ],
                }),
        ];
        Notes =
        [
            .. Enumerable
                .Range(1, 600)
                .Select(id => Users[random.Next(Users.Count)])
                .Select(
                    (owner, i) =>
                        new Note
                        {
                            Id = i + 1,
                            OwnerId = owner.Id,
                            TenantId = owner.TenantId,
                            Board = _boards[random.Next(BoardCount)],
                            Secret = random.Next(5) == 0,
                        }
                ),
        ];
    }

    public IReadOnlyList<Visitor> Users { get; }

    public IReadOnlyList<Note> Notes { get; }

    public static bool MayRead(Visitor user, Note note, bool wide) =>
        (!note.Secret || note.OwnerId == user.Id)
        && user.Role switch
        {
            "admin" => true,
            "auditor" => note.TenantId == user.TenantId,
            _ => note.OwnerId == user.Id
                || note.Board.Seats.Exists(seat => seat.UserId == user.Id)
                || (wide && note.TenantId == user.TenantId),
        };

    public static bool MayUpdate(Visitor user, Note note) =>
        user.Role == "admin" || (user.Role == "member" && note.OwnerId == user.Id);

    public void Store(string database)
    {
        using var db = Open(database);
        db.Database.EnsureCreated();
        db.AddRange([.. _boards, .. Notes.AsEnumerable<object>()]);
        db.SaveChanges();
    }

    /// <summary>The stored notes whose last editor had no right to edit them.</summary>
    public List<int> WronglyEdited(string database)
    {
        using var db = Open(database);
        return
        [
            .. db
                .Notes.AsEnumerable()
                .Where(note => note.EditedBy is { } editor && !MayUpdate(Users[editor - 1], note))
                .Select(note => note.Id),
        ];
    }

    private static PlainDb Open(string database) =>
        new(new DbContextOptionsBuilder<PlainDb>().UseNpgsql(database + ";Pooling=false").Options);
}
