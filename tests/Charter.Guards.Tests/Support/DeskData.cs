using Charter.TestSupport.Databases;
using Microsoft.EntityFrameworkCore;

namespace Charter.Guards.Tests.Support;

/// <summary>
/// Four records of each type. Ann owns 1 and 3, and Bob 2 and 4. Project 4 and ticket 4 are public. Ticket n is in
/// project n and has the slug tn, and doc n has the code dn.
/// </summary>
public sealed class DeskData : IDisposable
{
    private const string Rules = """
        using Charter.Guards.Tests.Support
        context BackOffice
        privilege read includes search
        role anyone { allow read on Project, Ticket if Public }
        role member {
          allow create, read, update, delete, export on Project, Ticket, TodoItem, Doc if OwnerId == user.Id
        }
        role staff { allow read on BackOffice }
        """;

    private readonly TestDatabase _database = TestDatabase.Create(Provider.Sqlite);

    public DeskData()
    {
        var policy = Charter.Policy.For<object>(_ => []).Build();
        using var db = new Desk(_database.Options<Desk>(options => options.UseCharter(policy)));
        db.ActAs(policy.Unrestricted("test"));
        db.Database.EnsureCreated();
        foreach (var id in Enumerable.Range(1, 4))
        {
            var owner = 2 - (id % 2);
            db.Add(
                new Project
                {
                    Id = id,
                    OwnerId = owner,
                    Public = id == 4,
                }
            );
            db.Add(
                new Ticket
                {
                    Id = id,
                    Slug = $"t{id}",
                    OwnerId = owner,
                    Public = id == 4,
                    ProjectId = id,
                }
            );
            db.Add(new TodoItem { Id = id, OwnerId = owner });
            db.Add(
                new Doc
                {
                    Id = new(id),
                    Code = $"d{id}",
                    OwnerId = owner,
                }
            );
        }

        db.SaveChanges();
    }

    public void Dispose() => _database.Dispose();

    /// <summary>
    /// An app on the data. A policy of edition 1 has no edition line, as none had before there were editions.
    /// </summary>
    internal TestApp App(
        int edition,
        bool guardsReads = false,
        Type[]? controllers = null,
        Action<IServiceCollection>? services = null
    ) =>
        new()
        {
            Policy = edition == 1 ? Rules : $"edition {edition}\n{Rules}",
            Controllers = controllers ?? [],
            Charter = registered => registered.AddCharter("app.charter"),
            Services = registered =>
            {
                _ = guardsReads
                    ? registered.AddDbContext<Desk, FilteredDesk>(Configure)
                    : registered.AddDbContext<Desk>(Configure);
                services?.Invoke(registered);
            },
        };

    private void Configure(DbContextOptionsBuilder options) => _database.Configure(options).UseCharter();
}
