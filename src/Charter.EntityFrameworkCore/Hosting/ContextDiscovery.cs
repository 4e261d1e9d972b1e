using Charter.EntityFrameworkCore.Infrastructure;
using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Hosting;

/// <summary>Finds the registered contexts that have <c>UseCharter()</c>. The host makes it by its name.</summary>
internal sealed class ContextDiscovery : IStoreDiscovery
{
    public IReadOnlyList<IRecordStore> Find(IEnumerable<Type> serviceTypes, IServiceProvider services)
    {
        var contexts = serviceTypes.Select(type => type.IsConstructedGenericType && type.GetGenericTypeDefinition() == typeof(IDbContextFactory<>) ? type.GenericTypeArguments[0] : type)
            .Where(type => type.IsSubclassOf(typeof(DbContext)) && !type.ContainsGenericParameters).Distinct().ToList();
        var scope = services.CreateAsyncScope();
        try
        {
            return [.. contexts.Select(type => Examine(type, scope.ServiceProvider)).OfType<ContextStore>().DistinctBy(store => store.Model)];
        }
        finally
        {
            scope.DisposeAsync().AsTask().GetAwaiter().GetResult();
        }
    }

    private static ContextStore? Examine(Type type, IServiceProvider services)
    {
        DbContextOptions? registered = null;
        try
        {
            registered = services.GetService(typeof(DbContextOptions<>).MakeGenericType(type)) as DbContextOptions;
            var db = ContextStore.Open(type, services, out var isOurs);
            using var made = isOurs ? db : null;
            var options = db.GetService<IDbContextOptions>();
            return options.FindExtension<CharterOptionsExtension>() is { Policy: null }
                ? new ContextStore(type, db.Model) { KnowsNoScope = !isOurs && options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider != services }
                : null;
        }
        catch (Exception) when (registered is not null && registered.FindExtension<CharterOptionsExtension>() is null)
        {
            // It is none of Charter's business.
            return null;
        }
        catch (Exception error)
        {
            throw new InvalidOperationException(
                $"Charter reads the model of each DbContext at start-up, and {type.Name} could not be made outside a request. Let it be made without one; it will open no connection.", error);
        }
    }
}
