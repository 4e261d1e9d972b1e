using System.Collections;
using System.Data.Common;
using Charter.EntityFrameworkCore.Mapping;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Locks;

/// <summary>All that differs between databases in locking rows.</summary>
internal sealed class LockDialect(ContextBinding binding)
{
    public const string Savepoint = "SAVEPOINT charter_locks;\n";
    public const string RollBackToSavepoint = "ROLLBACK TO " + Savepoint;
    public const string ReleaseSavepoint = "RELEASE " + Savepoint;

    private const int MostSqlServerParameters = 2_000;

    private readonly string? _provider = binding.Context.Database.ProviderName;

    public bool IsKnown => LocksWholeDatabase || _provider is Providers.Npgsql or Providers.SqlServer;

    /// <summary>True when a transaction keeps all other writers out, so that no row needs a lock.</summary>
    public bool LocksWholeDatabase => _provider == Providers.Sqlite;

    /// <summary>True when a statement can pass over locked rows, and a savepoint can give locks back.</summary>
    public bool CanBackOff => _provider == Providers.Npgsql;

    public static bool IsDeadlock(DbException error) => error.SqlState == "40P01";

    /// <summary>Splits the work into commands, each within the database's limit of parameters.</summary>
    public IEnumerable<List<TableLock>> Batches(List<TableLock> tables)
    {
        if (CanBackOff)
        {
            return [tables];
        }

        return tables.SelectMany(table =>
            table
                .Rows.Chunk(MostSqlServerParameters / table.Key.Properties.Count)
                .Select(rows => new List<TableLock> { table with { Rows = [.. rows] } })
        );
    }

    /// <summary>
    /// A command that locks rows. For each one that it did not get, it selects the table's index, the row's number
    /// from 1, and whether the row exists.
    /// </summary>
    public RawSqlCommand Command(string prefix, List<TableLock> tables, bool waits)
    {
        var command = new CommandText(binding.Services);
        var selects = tables.Select(
            (table, i) => CanBackOff ? Postgres(command, table, i, waits) : SqlServer(command, table, i)
        );
        return command.Build(prefix + string.Join("\nUNION ALL\n", selects));
    }

    // These are the locks that UPDATE and DELETE take. The weaker one lets other transactions check foreign keys.
    private string Postgres(CommandText command, TableLock table, int index, bool waits)
    {
        var mappings = binding.Services.GetRequiredService<IRelationalTypeMappingSource>();
        var arrays = table.Key.Properties.Select(
            (part, i) =>
            {
                var values = (IList)Activator.CreateInstance(typeof(List<>).MakeGenericType(part.ClrType))!;
                table.Rows.ForEach(row => values.Add(row.Values.Values[i]));
                var mapping = mappings.FindMapping(
                    values.GetType(),
                    binding.Map.Model,
                    part.GetRelationalTypeMapping()
                );
                return command.Parameter(values, mapping!);
            }
        );
        var row = $"SELECT 1 FROM {command.Name(table.Table)} AS t WHERE {command.Match(table)}";
        var strength = table.Purpose == LockPurpose.Delete ? "FOR UPDATE" : "FOR NO KEY UPDATE";
        return $"""
            SELECT {index}, k.n::int, EXISTS ({row})
            FROM unnest({string.Join(", ", arrays)}) WITH ORDINALITY AS k({KeyNames(table)}, n)
            WHERE NOT EXISTS ({row} {strength}{(waits ? "" : " SKIP LOCKED")})
            """;
    }

    private static string SqlServer(CommandText command, TableLock table, int index)
    {
        string Values(RowLock row, int number)
        {
            var parts = table.Key.Properties.Select(
                (part, i) => command.Parameter(row.Values.Values[i], part.GetRelationalTypeMapping())
            );
            return $"({string.Join(", ", parts)}, {number + 1})";
        }

        var row =
            $"SELECT 1 FROM {command.Name(table.Table)} AS t WITH (UPDLOCK, ROWLOCK) WHERE {command.Match(table)}";
        return $"""
            SELECT {index}, k.n, CAST(0 AS bit)
            FROM (VALUES {string.Join(", ", table.Rows.Select(Values))}) AS k({KeyNames(table)}, n)
            WHERE NOT EXISTS ({row})
            """;
    }

    private static string KeyNames(TableLock table) =>
        string.Join(", ", table.Key.Properties.Select((_, i) => $"c{i}"));

    /// <summary>Quotes names and collects parameters.</summary>
    private sealed class CommandText(IServiceProvider services)
    {
        private readonly ISqlGenerationHelper _sql = services.GetRequiredService<ISqlGenerationHelper>();
        private readonly IRelationalCommandBuilder _builder = services
            .GetRequiredService<IRelationalCommandBuilderFactory>()
            .Create();
        private readonly Dictionary<string, object?> _values = [];

        public string Name(ITable table) => _sql.DelimitIdentifier(table.Name, table.Schema);

        public string Match(TableLock table)
        {
            var columns = table.Key.Properties.Select(part =>
                _sql.DelimitIdentifier(table.Table.FindColumn(part)!.Name)
            );
            return string.Join(" AND ", columns.Select((column, i) => $"t.{column} = k.c{i}"));
        }

        public string Parameter(object value, RelationalTypeMapping mapping)
        {
            var name = $"k{_values.Count}";
            _values[name] = value;
            _builder.AddParameter(name, _sql.GenerateParameterName(name), mapping, nullable: false);
            return _sql.GenerateParameterNamePlaceholder(name);
        }

        public RawSqlCommand Build(string text) => new(_builder.Append(text).Build(), _values);
    }
}
