using Charter.EntityFrameworkCore;
using Charter.EntityFrameworkCore.Infrastructure;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter;

/// <summary>Turns Charter on for a context.</summary>
public static class CharterOptionsExtensions
{
    /// <summary>
    /// In an app that has called <c>AddCharter</c>, enforces its current policy on the context, which acts for the user
    /// of the request or job that uses it.
    /// </summary>
    public static DbContextOptionsBuilder UseCharter(this DbContextOptionsBuilder options)
    {
        ArgumentNullException.ThrowIfNull(options);
        var services = options.Options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider;
        HostLink.ThrowIfSkipped(services?.GetService<IPolicyHost>(), options.Options.ContextType);
        ((IDbContextOptionsBuilderInfrastructure)options).AddOrUpdateExtension(new CharterOptionsExtension(null));
        return options;
    }

    /// <inheritdoc cref="UseCharter(DbContextOptionsBuilder)"/>
    public static DbContextOptionsBuilder<TContext> UseCharter<TContext>(this DbContextOptionsBuilder<TContext> options)
        where TContext : DbContext => (DbContextOptionsBuilder<TContext>)UseCharter((DbContextOptionsBuilder)options);

    /// <summary>Enforces a policy on the context's guarded types, and lets checks and filters use its model.</summary>
    public static DbContextOptionsBuilder UseCharter(this DbContextOptionsBuilder options, Policy policy)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(policy);
        ((IDbContextOptionsBuilderInfrastructure)options).AddOrUpdateExtension(new CharterOptionsExtension(policy));
        return options;
    }

    /// <inheritdoc cref="UseCharter(DbContextOptionsBuilder, Policy)"/>
    public static DbContextOptionsBuilder<TContext> UseCharter<TContext>(
        this DbContextOptionsBuilder<TContext> options,
        Policy policy
    )
        where TContext : DbContext =>
        (DbContextOptionsBuilder<TContext>)UseCharter((DbContextOptionsBuilder)options, policy);
}
