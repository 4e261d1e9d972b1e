using System.Data.Common;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Finds the filters that translate, but nest or join more than the database will take.</summary>
internal static class DatabaseLimits
{
    private const int MostSqlServerLevels = 32;

    /// <summary>A condition with fewer nodes than this is far from every limit.</summary>
    private const int SmallCondition = 60;

    private static readonly string[] SqliteLimits =
    [
        "too large",
        "tables in a join",
        "stack overflow",
        "Recursion limit",
    ];

    /// <summary>
    /// Why the database would refuse a query of rows under a filter, or null. The app's database is not opened.
    /// </summary>
    public static string? Exceeded(ContextBinding binding, IEntityType type, Condition filter)
    {
        var provider = binding.Map.Provider;
        var writer = new ModelFilterWriter(binding);
        var planned = writer.Plan(filter, RowCount.Many);
        if (planned.Size < SmallCondition || provider is not (Providers.Sqlite or Providers.SqlServer))
        {
            return null;
        }

        if (SqlOf(binding, type, writer.Template(planned, type.ClrType)) is not { } sql)
        {
            return null;
        }

        if (provider == Providers.Sqlite)
        {
            return RefusalOfSqlite(binding, sql);
        }

        var levels = LevelsOfSubqueries(sql);
        return levels > MostSqlServerLevels
            ? $"it nests {levels} subqueries, and SQL Server takes {MostSqlServerLevels}."
            : null;
    }

    private static string? SqlOf(ContextBinding binding, IEntityType type, FilterTemplate template)
    {
        var parameters = ModelFilterWriter.Parameters(template.Slots, "p");
        var rows = QueryCalls.Where(new EntityQueryRootExpression(type), row => template.Apply(row, parameters));
        var context = binding.Services.GetRequiredService<IQueryContextFactory>().Create();
        parameters.ForEach(parameter => context.Parameters[parameter.Name] = SomeValueOf(parameter.Type));
        var query = QueryCompiler
            .Of(binding)
            .Compile<IEnumerable<int>>(QueryCalls.Select(rows, _ => Expression.Constant(1)), async: false);

        try
        {
            // The lines that set the parameters are for SQLite's shell.
            var lines = ((IQueryingEnumerable)query(context)).ToQueryString().Split('\n');
            return string.Join('\n', lines.Where(line => !line.StartsWith(".param", StringComparison.Ordinal)));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A converter of the app's may refuse a made-up value, which says nothing about the rule.
            return null;
        }
    }

    // For a null, EF Core would leave the test out.
    private static object? SomeValueOf(Type type) =>
        type == typeof(string) ? ""
        : type.IsArray ? Array.CreateInstance(type.GetElementType()!, 0)
        : type.Plain().Default();

    /// <summary>SQLite's limits add up over all levels, so it is asked itself, on empty tables in memory.</summary>
    private static string? RefusalOfSqlite(ContextBinding binding, string sql)
    {
        var kind = binding.Context.Database.GetDbConnection().GetType();
        using var connection = (DbConnection)Activator.CreateInstance(kind, "Data Source=:memory:")!;
        using var command = connection.CreateCommand();
        try
        {
            connection.Open();
            command.CommandText = binding.Context.Database.GenerateCreateScript();
            command.ExecuteNonQuery();
            command.CommandText = sql;
            command.Prepare();
            return null;
        }
        catch (DbException error)
        {
            // Any other error is that of a function, a collation or a view that only the app's own connection has.
            return SqliteLimits.Any(error.Message.Contains) ? $"it is too large for SQLite ({error.Message})" : null;
        }
    }

    // EF Core indents each subquery by four spaces.
    private static int LevelsOfSubqueries(string sql) =>
        sql.Split('\n')
            .Max(line =>
                line.TrimStart().StartsWith("SELECT", StringComparison.Ordinal)
                    ? line.Length - line.TrimStart().Length
                    : 0
            ) / 4;
}
