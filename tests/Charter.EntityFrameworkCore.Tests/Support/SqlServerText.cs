using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>SQL Server without a server, for tests of the SQL text.</summary>
internal static class SqlServerText
{
    // The tests of one process make many service providers, and EF Core would fail whichever comes late.
    public static DbContextOptionsBuilder Options() =>
        new DbContextOptionsBuilder()
            .UseSqlServer()
            .ConfigureWarnings(warnings => warnings.Ignore(CoreEventId.ManyServiceProvidersCreatedWarning));
}
