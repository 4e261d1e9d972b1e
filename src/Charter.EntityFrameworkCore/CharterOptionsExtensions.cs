using Charter.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter;

/// <summary>Turns Charter on for a context.</summary>
public static class CharterOptionsExtensions
{
    /// <summary>Enforces a policy on the context's guarded types, and lets checks and filters use its model.</summary>
    public static DbContextOptionsBuilder UseCharter(this DbContextOptionsBuilder options, Policy policy)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(policy);
        ((IDbContextOptionsBuilderInfrastructure)options).AddOrUpdateExtension(new CharterOptionsExtension(policy));
        return options;
    }

    /// <inheritdoc cref="UseCharter(DbContextOptionsBuilder, Policy)"/>
    public static DbContextOptionsBuilder<TContext> UseCharter<TContext>(this DbContextOptionsBuilder<TContext> options, Policy policy)
        where TContext : DbContext => (DbContextOptionsBuilder<TContext>)UseCharter((DbContextOptionsBuilder)options, policy);
}
