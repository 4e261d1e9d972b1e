using System.Collections.Frozen;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Hosting;
using Charter.Language.Syntax;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Hosting;

/// <summary>One type of context, as a place where the host finds records and facts.</summary>
internal sealed class ContextStore(Type contextType, IModel model) : IRecordStore
{
    public IModel Model => model;

    public IReadOnlySet<Type> Types { get; } =
        model
            .GetEntityTypes()
            .Where(type => !type.IsOwned() && !type.HasSharedClrType)
            .Select(type => type.ClrType)
            .ToFrozenSet();

    public bool KnowsNoScope { get; init; }

    /// <summary>
    /// The context of some services. Where they have only a factory, it is made here and the caller must dispose of it.
    /// </summary>
    public static DbContext Open(Type type, IServiceProvider services, out bool isOurs)
    {
        var db = (DbContext?)services.GetService(type);
        isOurs = db is null;
        if (db is not null)
        {
            return db;
        }

        var factory = typeof(IDbContextFactory<>).MakeGenericType(type);
        return (DbContext)
            factory
                .GetMethod(nameof(IDbContextFactory<>.CreateDbContext))!
                .Invoke(services.GetRequiredService(factory), null)!;
    }

    public void Verify(Policy policy, IServiceProvider services)
    {
        var db = Open(contextType, services, out var isOurs);
        using var owned = isOurs ? db : null;
        PolicyVerifier.VerifyAtLoad(ContextBinding.Of(db), policy);
    }

    public Access AccessIn(IActingScope scope) => BindingIn(scope).Bound!;

    /// <summary>The scope's own context, bound to its user.</summary>
    public ContextBinding BindingIn(IActingScope scope)
    {
        if (scope.Kept(this) is not ContextBinding binding)
        {
            var db = Open(contextType, scope.Services, out var isOurs);
            binding = ContextBinding.Of(db);
            binding.Host!.Bind(scope, isScopesOwn: true);
            scope.Keep(this, binding, isOurs ? db : null);
        }

        return binding;
    }

    public IRecordFinder FinderOf(Type type, string? name)
    {
        var entity = model.FindEntityType(type)!;
        var property = entity
            .GetProperties()
            .FirstOrDefault(property =>
                property.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                && (property.IsPrimaryKey() || !property.IsForeignKey())
            );
        var primary = entity.FindPrimaryKey()?.Properties is [var only] ? only : null;
        if (property is not null && !IsUnique(property))
        {
            throw new InvalidOperationException(
                $"{type.Name}.{property.Name} is not unique, so '{name}' names no single record. "
                    + $"Give it a unique index, or call AddLoader for {type.Name}."
            );
        }

        property ??= primary
            ?? throw new InvalidOperationException(
                $"{type.Name} has no key of one column to load it by. Call AddLoader for it."
            );
        return (IRecordFinder)
            Activator.CreateInstance(
                typeof(EntityFinder<,>).MakeGenericType(type, property.ClrType),
                this,
                property,
                ParserOf(property)
            )!;
    }

    public IEnumerable<UniqueMember> UniqueMembersOf(Type type) =>
        (model.FindEntityType(type)?.GetProperties() ?? [])
            .Where(IsUnique)
            .Select(property => new UniqueMember(property.Name, property.ClrType, property.IsPrimaryKey()));

    public string SqlOf<T>(IActingScope scope, Expression<Func<T, bool>> filter)
        where T : class
    {
        var binding = BindingIn(scope);
        using var lifted = binding.Unchecked("showing the SQL of a filter");
        return binding.Context.Set<T>().Where(filter).ToQueryString();
    }

    public IEnumerable<string> PrivilegesGuardedOn(Type type)
    {
        var map = ModelMap.Of(model);
        if (model.FindEntityType(type) is not { } entity || !map.IsGuarded(entity))
        {
            return [];
        }

        return map.GuardsReads(entity)
            ? [Names.Create, Names.Read, Names.Update, Names.Delete]
            : [Names.Create, Names.Update, Names.Delete];
    }

    public IEnumerable<ParentLink> LinksOf(Type child, Type parent) =>
        (model.FindEntityType(child)?.GetForeignKeys() ?? [])
            .Where(key =>
                key.Properties.Count == 1
                && key.PrincipalKey.IsPrimaryKey()
                && key.PrincipalEntityType.ClrType.IsAssignableFrom(parent)
            )
            .Select(key => key.Properties[0])
            .Select(key => new ParentLink(key.Name, (scope, record) =>
                BindingIn(scope).Tracked.EntryOf(record) is { } entry
                    ? entry.Property(key.Name).CurrentValue
                    : TrackedRows.Untracked(record, key)
            ));

    private static bool IsUnique(IProperty property) =>
        property.GetContainingKeys().Any(key => key.Properties.Count == 1)
        || property.GetContainingIndexes().Any(index => index is { IsUnique: true, Properties.Count: 1 });

    /// <summary>A typed id that cannot be parsed is read as the value that its column holds.</summary>
    private static Func<object, object?> ParserOf(IProperty key)
    {
        if (KeyParser.For(key.ClrType) is { } parser)
        {
            return parser.Parse;
        }

        var converter = key.GetTypeMapping().Converter;
        if (converter is null || KeyParser.For(converter.ProviderClrType) is not { } stored)
        {
            throw new InvalidOperationException(
                $"{key.DeclaringType.ClrType.Name}.{key.Name} cannot be read from a URL. "
                    + $"Give {key.ClrType.Name} a static TryParse method, or call AddLoader."
            );
        }

        return value => key.ClrType.IsInstanceOfType(value) ? value : Convert(stored.Parse(value));

        object? Convert(object? parsed) => parsed is null ? null : converter.ConvertFromProvider(parsed);
    }
}
