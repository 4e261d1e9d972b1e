using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Saves;
using Charter.Filters;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Metadata.Conventions.Infrastructure;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.EntityFrameworkCore.Update;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Infrastructure;

/// <summary>
/// Puts Charter's services around the provider's. The policy is no part of them, so all policies share one service
/// provider.
/// </summary>
internal sealed class CharterOptionsExtension(Policy? policy) : IDbContextOptionsExtension
{
    private IDbContextOptionsExtension? _provider;

    /// <summary>Null when the app's host has it.</summary>
    public Policy? Policy { get; } = policy;

    public DbContextOptionsExtensionInfo Info => new ExtensionInfo(this);

    public void Validate(IDbContextOptions options)
    {
        // EF Core validates just before it applies services, and only here is the provider in reach.
        _provider = options.Extensions.FirstOrDefault(extension => extension.Info.IsDatabaseProvider);
        var core = options.FindExtension<CoreOptionsExtension>();
        var replaced = core?.ReplacedServices?.Keys.Select(key => key.Item1) ?? [];
        if (core?.InternalServiceProvider is not null || replaced.Any(IsWrapped))
        {
            throw new InvalidOperationException(
                "UseCharter wraps IDatabase and IQueryTranslationPreprocessorFactory, "
                    + "and these options would drop its guards. "
                    + "Remove UseInternalServiceProvider, or the ReplaceService call for those services."
            );
        }
    }

    public void ApplyServices(IServiceCollection services)
    {
        // UseCharter may come before UseSqlite. A provider adds only what is not there yet, so it can be applied twice.
        if (!services.Any(service => service.ServiceType == typeof(IDatabase)))
        {
            _provider?.ApplyServices(services);
        }

        services.AddScoped<ContextBinding>();
        services.AddScoped<IResettableService>(provider => provider.GetRequiredService<ContextBinding>());
        services.AddScoped<WrappedServices>();
        services.AddScoped(provider => new QueryCompiler(() =>
            provider.GetRequiredService<WrappedServices>().Database
        ));
        services.AddSingleton<FactQueryCache>();
        services.AddScoped<IMethodCallTranslatorPlugin, SqlFunctionTranslator>();
        services.AddSingleton<IEvaluatableExpressionFilterPlugin, FilterMarks>();
        services.AddScoped<IConventionSetPlugin, GuardConvention>();
        services.AddSingleton<IInterceptor, SavepointWatcher>();
        services.AddSingleton<IInterceptor, ReplacedServiceWatcher>();
        Wrap<IDatabase>(services, (provider, inner) =>
            new GuardedDatabase(inner, provider.GetRequiredService<ContextBinding>())
        );
        Wrap<IQueryTranslationPreprocessorFactory>(services, (provider, inner) =>
            new GuardedPreprocessorFactory(
                inner,
                provider.GetRequiredService<QueryTranslationPreprocessorDependencies>(),
                provider.GetRequiredService<QueryCompiler>()
            )
        );
        var name = _provider?.GetType().Assembly.GetName().Name;
        if (name is Providers.Npgsql or Providers.Sqlite)
        {
            AddTemplates(services);
        }

        if (name == Providers.Npgsql)
        {
            AddRowVersions(services);
        }
    }

    // An app may replace the generator after this. Its filters then take the forms that LINQ can write.
    private static void AddTemplates(IServiceCollection services)
    {
        var original = services.LastOrDefault(service => service.ServiceType == typeof(IQuerySqlGeneratorFactory));
        if (original?.ImplementationType is not { } type)
        {
            return;
        }

        services.Remove(original);
        services.AddScoped<IMethodCallTranslatorPlugin, SqlTemplateTranslator>();
        services.AddSingleton<IQuerySqlGeneratorFactory>(provider => new TemplateSqlGeneratorFactory(
            (IQuerySqlGeneratorFactory)ActivatorUtilities.CreateInstance(provider, type),
            provider.GetRequiredService<QuerySqlGeneratorDependencies>()
        ));
    }

    private static void AddRowVersions(IServiceCollection services)
    {
        services.AddScoped<IMethodCallTranslatorPlugin, RowVersion.Translator>();
        services.AddSingleton<IInterceptor, VersionConflictWatcher>();
        Wrap<IModificationCommandBatchFactory>(services, (provider, inner) =>
            new VersionedWrite(inner, provider.GetRequiredService<IRelationalTypeMappingSource>())
        );
    }

    private static bool IsWrapped(Type service) =>
        service == typeof(IDatabase) || service == typeof(IQueryTranslationPreprocessorFactory);

    private static void Wrap<T>(IServiceCollection services, Func<IServiceProvider, T, T> wrap)
        where T : class
    {
        if (services.LastOrDefault(service => service.ServiceType == typeof(T)) is not { } original)
        {
            return;
        }

        var create = original.ImplementationFactory;
        if (original.ImplementationType is { } type)
        {
            services.AddScoped(type);
            create = provider => provider.GetRequiredService(type);
        }

        services.Remove(original);
        services.AddScoped(provider =>
        {
            var inner = (T)(create?.Invoke(provider) ?? original.ImplementationInstance!);
            provider.GetRequiredService<WrappedServices>().Add(inner);
            return wrap(provider, inner);
        });
    }

    /// <summary>
    /// Keeps EF Core from working out a filter's mark ahead of translation, which would drop its handle.
    /// </summary>
    private sealed class FilterMarks : IEvaluatableExpressionFilterPlugin
    {
        public bool IsEvaluatableExpression(Expression expression) => !PortableFilter.IsMark(expression);
    }

    private sealed class ExtensionInfo(IDbContextOptionsExtension extension) : DbContextOptionsExtensionInfo(extension)
    {
        public override bool IsDatabaseProvider => false;

        public override string LogFragment => "using Charter ";

        public override int GetServiceProviderHashCode() => 0;

        public override bool ShouldUseSameServiceProvider(DbContextOptionsExtensionInfo other) =>
            other is ExtensionInfo;

        public override void PopulateDebugInfo(IDictionary<string, string> debugInfo) => debugInfo["Charter"] = "1";
    }
}
