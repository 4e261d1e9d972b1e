using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Storage;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Infrastructure;

/// <summary>
/// Notes which of Charter's wrappers a context has made. An extension that comes after <c>UseCharter</c> may decorate
/// a wrapper, which still makes it, or replace it, which does not.
/// </summary>
internal sealed class WrappedServices(IServiceProvider services)
{
    private IDatabase? _database;
    private bool _hasPreprocessor;

    /// <summary>The provider's own service, below the guards.</summary>
    public IDatabase Database
    {
        get
        {
            Verify();
            return _database!;
        }
    }

    /// <summary>Notes that a service is being wrapped.</summary>
    public void Add(object inner)
    {
        _database ??= inner as IDatabase;
        _hasPreprocessor |= inner is IQueryTranslationPreprocessorFactory;
    }

    public void Verify()
    {
        if (_database is not null && _hasPreprocessor)
        {
            return;
        }

        services.GetRequiredService<IDatabase>();
        services.GetRequiredService<IQueryTranslationPreprocessorFactory>();
        if (_database is null || !_hasPreprocessor)
        {
            var replaced = _database is null ? nameof(IDatabase) : nameof(IQueryTranslationPreprocessorFactory);
            throw new InvalidOperationException(
                $"An extension of the context's options has replaced {replaced}, and Charter's guards with it. "
                    + "Call UseCharter after that extension."
            );
        }
    }
}

/// <summary>Stops a query or a save that would go past guards which an extension has replaced.</summary>
internal sealed class ReplacedServiceWatcher : SaveChangesInterceptor, IQueryExpressionInterceptor
{
    public Expression QueryCompilationStarting(Expression queryExpression, QueryExpressionEventData eventData)
    {
        Verify(eventData.Context);
        return queryExpression;
    }

    public override InterceptionResult<int> SavingChanges(DbContextEventData eventData, InterceptionResult<int> result)
    {
        Verify(eventData.Context);
        return result;
    }

    public override ValueTask<InterceptionResult<int>> SavingChangesAsync(
        DbContextEventData eventData,
        InterceptionResult<int> result,
        CancellationToken cancellationToken = default
    ) => new(SavingChanges(eventData, result));

    private static void Verify(DbContext? context)
    {
        if (context is not null && ContextBinding.Of(context) is { Map.HasGuards: true } binding)
        {
            binding.Services.GetRequiredService<WrappedServices>().Verify();
        }
    }
}
