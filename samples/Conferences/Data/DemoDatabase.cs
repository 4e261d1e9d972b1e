using System.Security.Cryptography;
using System.Text;
using Microsoft.Data.Sqlite;

namespace Conferences.Data;

/// <summary>
/// The SQLite file. The demo has no migrations: a file with another schema is put aside, and a new one is seeded.
/// </summary>
public partial class DemoDatabase(
    IConfiguration settings,
    IHostEnvironment environment,
    IServiceScopeFactory scopes,
    ILogger<DemoDatabase> logger
)
{
    private static readonly string[] FileSuffixes = ["", "-wal", "-shm"];

    private readonly string _path = Path.GetFullPath(
        settings["Database"] ?? "conferences.db",
        environment.ContentRootPath
    );

    public string ConnectionString => new SqliteConnectionStringBuilder { DataSource = _path }.ToString();

    public async Task PrepareAsync()
    {
        await using var scope = scopes.CreateAsyncScope();
        scope.ServiceProvider.ActUnrestricted("preparing the demo database");
        var db = scope.ServiceProvider.GetRequiredService<ConferenceDb>();
        db.VerifyPolicy();

        var schema = BitConverter.ToInt32(SHA256.HashData(Encoding.UTF8.GetBytes(db.Database.GenerateCreateScript())));
        if (File.Exists(_path))
        {
            if (await StoredSchemaAsync() == schema)
            {
                return;
            }

            PutAside();
        }

        await db.Database.EnsureCreatedAsync();
        await Seed.FillAsync(db);

        // Last, so that a start that was cut short is not taken for a finished one. A pragma takes no parameters.
        var mark = FormattableString.Invariant($"PRAGMA user_version = {schema}");
        await db.Database.ExecuteSqlRawAsync(mark);
    }

    private async Task<long?> StoredSchemaAsync()
    {
        const int Corrupt = 11,
            NotADatabase = 26;
        try
        {
            await using var connection = new SqliteConnection($"{ConnectionString};Pooling=False");
            await connection.OpenAsync();
            await using var command = new SqliteCommand("PRAGMA user_version", connection);
            return (long?)await command.ExecuteScalarAsync();
        }
        catch (SqliteException error) when (error.SqliteErrorCode is Corrupt or NotADatabase)
        {
            return null;
        }
    }

    private void PutAside()
    {
        var aside = Path.ChangeExtension(_path, FormattableString.Invariant($"{DateTime.UtcNow:yyyyMMdd-HHmmss}.db"));
        foreach (var suffix in FileSuffixes.Where(suffix => File.Exists(_path + suffix)))
        {
            File.Move(_path + suffix, aside + suffix);
        }

        LogPutAside(logger, aside);
    }

    [LoggerMessage(
        Level = LogLevel.Warning,
        Message = "The database is from another version of this sample. It was moved to {Path}, and a new one is made."
    )]
    private static partial void LogPutAside(ILogger logger, string path);
}
