using Microsoft.EntityFrameworkCore.Infrastructure;

namespace Charter.EntityFrameworkCore.Tests.Support;

/// <summary>A context whose model a test gives as a delegate.</summary>
public sealed class SiteContext(DbContextOptions options, Action<ModelBuilder> model) : DbContext(options)
{
    private Action<ModelBuilder> BuildModel => model;

    protected override void OnModelCreating(ModelBuilder modelBuilder) => model(modelBuilder);

    /// <summary>Caches one model for each delegate, where EF Core would cache one for the class.</summary>
    public sealed class ModelKey : IModelCacheKeyFactory
    {
        public object Create(DbContext context, bool designTime) =>
            (context.GetType(), (context as SiteContext)?.BuildModel, designTime);
    }
}
