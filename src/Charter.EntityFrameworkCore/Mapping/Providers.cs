namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>The names of the providers whose ways Charter knows.</summary>
internal static class Providers
{
    public const string Sqlite = "Microsoft.EntityFrameworkCore.Sqlite";
    public const string SqlServer = "Microsoft.EntityFrameworkCore.SqlServer";
    public const string Npgsql = "Npgsql.EntityFrameworkCore.PostgreSQL";
}
