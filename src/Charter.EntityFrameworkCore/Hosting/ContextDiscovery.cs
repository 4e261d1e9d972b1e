using Charter.EntityFrameworkCore.Infrastructure;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Hosting;

/// <summary>Finds the registered contexts that have <c>UseCharter()</c>. The host makes it by its name.</summary>
internal sealed class ContextDiscovery : IStoreDiscovery
{
    public IReadOnlyList<IRecordStore> Find(
        IEnumerable<Type> serviceTypes,
        IServiceProvider services,
        Action<Type, Exception> skipped
    )
    {
        var contexts = serviceTypes
            .Select(type =>
                type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(IDbContextFactory<>)
                    ? type.GenericTypeArguments[0]
                    : type
            )
            .Where(type => type.IsSubclassOf(typeof(DbContext)) && !type.ContainsGenericParameters)
            .Distinct()
            .ToList();
        var scope = services.CreateAsyncScope();
        try
        {
            return
            [
                .. contexts
                    .Select(type => Examine(type, scope.ServiceProvider, skipped))
                    .OfType<ContextStore>()
                    .DistinctBy(store => store.Model),
            ];
        }
        finally
        {
            scope.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private static ContextStore? Examine(Type type, IServiceProvider services, Action<Type, Exception> skipped)
    {
        DbContextOptions? registered = null;
        try
        {
            registered = services.GetService(typeof(DbContextOptions<>).MakeGenericType(type)) as DbContextOptions;
            var db = ContextStore.Open(type, services, out var isOurs);
            using var made = isOurs ? db : null;
            var options = db.GetService<IDbContextOptions>();
            return options.FindExtension<CharterOptionsExtension>() is { Policy: null }
                ? new ContextStore(type, db.Model)
                {
                    KnowsNoScope =
                        !isOurs
                        && options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider != services,
                }
                : null;
        }
        catch (Exception error)
        {
            var failure = new InvalidOperationException(
                "Charter reads the model of each DbContext with UseCharter() at start-up, "
                    + $"and {type.Name} could not be made outside a request. "
                    + "Let it be made without one; it will open no connection.",
                error
            );
            if (registered?.FindExtension<CharterOptionsExtension>() is { Policy: null })
            {
                throw failure;
            }

            // Its options may come from the request too, so whether it uses Charter shows only when one is made.
            skipped(type, failure);
            return null;
        }
    }
}
