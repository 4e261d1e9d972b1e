using Charter.EntityFrameworkCore.Hosting;
using Charter.EntityFrameworkCore.Infrastructure;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter;

/// <summary>Turns Charter on for a context of an app that has called <c>AddCharter</c>.</summary>
public static class CharterHostedOptionsExtensions
{
    /// <summary>Enforces the app's current policy on the context, which acts for the user of the request or job that uses it.</summary>
    public static DbContextOptionsBuilder UseCharter(this DbContextOptionsBuilder options)
    {
        ArgumentNullException.ThrowIfNull(options);
        HostLink.ThrowIfSkipped(options.Options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider?.GetService<IPolicyHost>(), options.Options.ContextType);
        ((IDbContextOptionsBuilderInfrastructure)options).AddOrUpdateExtension(new CharterOptionsExtension(null));
        return options;
    }

    /// <inheritdoc cref="UseCharter(DbContextOptionsBuilder)"/>
    public static DbContextOptionsBuilder<TContext> UseCharter<TContext>(this DbContextOptionsBuilder<TContext> options)
        where TContext : DbContext => (DbContextOptionsBuilder<TContext>)UseCharter((DbContextOptionsBuilder)options);
}
