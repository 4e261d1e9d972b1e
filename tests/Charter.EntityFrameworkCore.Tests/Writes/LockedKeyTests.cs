using System.Data.Common;
using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.EntityFrameworkCore.Tests.Writes;

/// <summary>Rows are locked whatever their key and tables are.</summary>
public class LockedKeyTests
{
    private const string Rules = "resource Slip { allow update if not Paid }";

    public enum Layout
    {
        ConvertedKey,
        CompositeKey,
        FixedLengthText,
        TablePerType,
        TablePerConcreteType,
    }

    [DatabaseTheory]
    public async Task A_save_waits_for_the_row(Provider provider, Layout layout, bool pays)
    {
        using var site = new Site(provider, Rules, Models[layout]);
        site.Seed(new SignedSlip { Id = SlipId.First, Code = "a" }, new Slip { Id = SlipId.Second, Code = "b" });
        var race = new Race(site, other =>
        {
            var slip = other.Set<SignedSlip>().Single();
            slip.Paid = pays;
            slip.Sum = 1;
        });
        var db = race.As(Office.Me);
        db.Set<SignedSlip>().Single().Signature = "mine";
        db.Set<Slip>().Single(slip => slip.Code == "b").Sum = 2;

        var error = await Record.ExceptionAsync(() => race.Run(() => db.SaveChangesAsync()));

        Assert.Equal(pays ? typeof(AccessDeniedException) : null, error?.GetType());
    }

    [Fact]
    public void Sql_server_takes_update_locks_in_the_order_of_the_keys()
    {
        // No command reaches this connection. It only gives the provider a transaction.
        using var standIn = new SqliteConnection("Data Source=:memory:");
        var server = new NoServer();
        var options = new DbContextOptionsBuilder()
            .UseSqlServer(standIn)
            .AddInterceptors(server)
            .ConfigureWarnings(warnings => warnings.Ignore(CoreEventId.ManyServiceProvidersCreatedWarning))
            .ReplaceService<IModelCacheKeyFactory, SiteContext.ModelKey>()
            .UseCharter(Site.Load(Rules));
        using var db = new SiteContext(options.Options, Models[Layout.FixedLengthText]);
        db.ActAs(Office.Me);
        db.UpdateRange(new Slip { Code = "b" }, new Slip { Code = "a" });

        Assert.Throws<OperationCanceledException>(() => db.SaveChanges());

        Assert.Equal(
            """
            SELECT 0, k.n, CAST(0 AS bit)
            FROM (VALUES (@k0, 1), (@k1, 2)) AS k(c0, n)
            WHERE NOT EXISTS (SELECT 1 FROM [Slip] AS t WITH (UPDLOCK, ROWLOCK) WHERE t.[Code] = k.c0)
            """,
            server.Text
        );
        Assert.Equal(["a", "b"], server.Values);
    }

    private static Dictionary<Layout, Action<ModelBuilder>> Models { get; } =
        Enum.GetValues<Layout>()
            .ToDictionary(layout => layout, Action<ModelBuilder> (layout) => model => Map(model, layout));

    private static void Map(ModelBuilder model, Layout layout)
    {
        var slip = model.Entity<Slip>().Guarded();
        model.Entity<SignedSlip>();
        slip.Property(row => row.Id).HasConversion<string>().ValueGeneratedNever();
        switch (layout)
        {
            case Layout.CompositeKey:
                slip.HasKey(row => new { row.Code, row.Id });
                break;
            case Layout.FixedLengthText:
                slip.HasKey(row => row.Code);
                slip.Property(row => row.Code).HasMaxLength(4).IsFixedLength();
                break;
            case Layout.TablePerType:
                slip.UseTptMappingStrategy();
                break;
            case Layout.TablePerConcreteType:
                slip.UseTpcMappingStrategy();
                break;
        }
    }

    public enum SlipId
    {
        First = 1,
        Second,
    }

    private sealed class NoServer : DbCommandInterceptor
    {
        public string? Text { get; private set; }

        public List<object?> Values { get; } = [];

        public override InterceptionResult<DbDataReader> ReaderExecuting(
            DbCommand command,
            CommandEventData eventData,
            InterceptionResult<DbDataReader> result
        )
        {
            Text = command.CommandText;
            Values.AddRange(command.Parameters.Cast<DbParameter>().Select(parameter => parameter.Value));
            throw new OperationCanceledException();
        }
    }
}

public class Slip
{
    public LockedKeyTests.SlipId Id { get; set; }
    public string Code { get; set; } = "";
    public bool Paid { get; set; }
    public int Sum { get; set; }
}

public class SignedSlip : Slip
{
    public string Signature { get; set; } = "";
}
