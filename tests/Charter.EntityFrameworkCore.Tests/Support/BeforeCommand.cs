using System.Data.Common;
using Microsoft.EntityFrameworkCore.Diagnostics;

namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>Runs an action once, just before the first command that starts with the given word.</summary>
internal sealed class BeforeCommand(string verb, Action action) : DbCommandInterceptor
{
    public bool HasRun { get; private set; }

    public override InterceptionResult<DbDataReader> ReaderExecuting(
        DbCommand command,
        CommandEventData eventData,
        InterceptionResult<DbDataReader> result
    )
    {
        if (!HasRun && command.CommandText.TrimStart().StartsWith(verb, StringComparison.Ordinal))
        {
            HasRun = true;
            action();
        }

        return result;
    }
}
