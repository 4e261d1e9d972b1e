using System.Collections.Concurrent;
using Charter.Auditing;
using Charter.Hosting;
using Charter.Language.Syntax;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.Records;

/// <summary>Where the app's records come from: its own loaders first, then its databases.</summary>
internal sealed class RecordSources
{
    private const string EntityFramework =
        "Charter.EntityFrameworkCore.Hosting.ContextDiscovery, Charter.EntityFrameworkCore";
    private const int MostFinders = 1_024;

    private readonly Lazy<IReadOnlyList<IRecordStore>> _stores;
    private readonly Dictionary<Type, AppLoader> _loaders = [];
    private readonly ConcurrentDictionary<Type, IRecordStore?> _storeOf = [];
    private readonly ConcurrentDictionary<Type, Exception> _skipped = [];
    private readonly BoundedCache<(Type Type, string? Name), IRecordFinder> _finders = new(MostFinders);

    public RecordSources(IServiceCollection registered, IServiceProvider root)
    {
        foreach (var loader in root.GetServices<AppLoader>())
        {
            _loaders[loader.Type] = loader;
        }

        _stores = new(() =>
            Type.GetType(EntityFramework) is { } discovery
                ? ((IStoreDiscovery)Activator.CreateInstance(discovery)!).Find(
                    registered.Where(service => !service.IsKeyedService).Select(service => service.ServiceType),
                    root,
                    Skip
                )
                : []
        );

        void Skip(Type context, Exception error)
        {
            _skipped[context] = error;
            Log.ContextSkipped(
                root.GetRequiredService<AuditTrail>().Logger,
                context.Name,
                error.InnerException?.Message
            );
        }
    }

    public IReadOnlyList<IRecordStore> Stores => _stores.Value;

    /// <summary>The types that can be loaded.</summary>
    public IEnumerable<Type> Types => _loaders.Keys.Concat(Stores.SelectMany(store => store.Types)).Distinct();

    public Exception? WhySkipped(Type context) => _skipped.TryGetValue(context, out var error) ? error : null;

    public bool CanLoad(Type type) => _loaders.ContainsKey(type) || Stores.Any(store => store.Types.Contains(type));

    /// <summary>What guards can load a type by. None where the app's own loader does the loading.</summary>
    public List<UniqueMember> UniqueMembersOf(Type type) =>
        _loaders.ContainsKey(type) ? [] : [.. StoreWith(type)?.UniqueMembersOf(type) ?? []];

    /// <summary>Whether every database that holds a type filters its queries of it.</summary>
    public bool GuardsReadsOf(Type type)
    {
        var holders = Stores.Where(store => store.Types.Contains(type)).ToList();
        return holders.Count > 0 && holders.TrueForAll(store => store.PrivilegesGuardedOn(type).Contains(Names.Read));
    }

    public IRecordStore? StoreOf(Type? type) =>
        type is null ? null : _storeOf.GetOrAdd(type, static (type, sources) => sources.NearestStore(type), this);

    /// <summary>
    /// How to find a record by what a route value or parameter of this name holds; with no name, by its key.
    /// </summary>
    /// <exception cref="InvalidOperationException">There is no way.</exception>
    public IRecordFinder FinderOf(Type type, string? name) =>
        _loaders.GetValueOrDefault(type)
        ?? _finders.GetOrAdd((type, name), this, static (wanted, sources) => sources.InStore(wanted.Type, wanted.Name));

    /// <summary>Loads a record without checking it. Null when the text is no key, or there is no such record.</summary>
    public async ValueTask<object?> Find(HttpContext http, Type type, string key)
    {
        var finder = FinderOf(type, null);
        return finder.KeyFrom(key) is { } parsed
            ? await finder.Find(
                http.Scope(),
                parsed,
                new RecordUse(null, Tracks: true, IsProbe: true, http),
                http.RequestAborted
            )
            : null;
    }

    private IRecordStore? StoreWith(Type type) => Stores.FirstOrDefault(store => store.Types.Contains(type));

    private IRecordStore? NearestStore(Type type) =>
        type.SelfAndBases().Select(StoreWith).FirstOrDefault(store => store is not null);

    private IRecordFinder InStore(Type type, string? name) =>
        StoreWith(type)?.FinderOf(type, name)
        ?? throw new InvalidOperationException(
            $"The request names a {type.Name}, and there is no way to load it. "
                + "Map it in a DbContext whose options have UseCharter(), call AddLoader for it, "
                + "or set Supplied on the guard."
        );
}
