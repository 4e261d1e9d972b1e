using System.Reflection;
using Charter.Hosting;

namespace Charter.Records;

/// <summary>The app's own way to load a type of record.</summary>
internal sealed class AppLoader(Type type, Type keyType, Func<object, HttpContext, ValueTask<object?>> load)
    : IRecordFinder
{
    private readonly KeyParser _parser = KeyParser.For(keyType)
        ?? throw new ArgumentException(
            $"A {keyType.Name} cannot be read from a URL, so it cannot be a loader's key. "
                + "Give it a static TryParse method.",
            nameof(keyType)
        );

    public Type Type => type;

    public string? Member => null;

    /// <summary>A guard's own loader.</summary>
    /// <exception cref="InvalidOperationException">It does not load that type.</exception>
    public static AppLoader Of(Type loader, Type type)
    {
        var contracts = loader
            .GetInterfaces()
            .Where(one => one.IsGenericType && one.GetGenericTypeDefinition() == typeof(IRecordLoader<,>))
            .Where(one => type.IsAssignableFrom(one.GenericTypeArguments[0]));
        if (contracts.ToList() is not [var contract])
        {
            throw new InvalidOperationException(
                $"The guard's loader {loader.Name} must implement IRecordLoader<{type.Name}, TKey>, "
                    + "for one type of key."
            );
        }

        var make = typeof(AppLoader).GetMethod(nameof(Make), BindingFlags.Static | BindingFlags.NonPublic)!;
        return make.MakeGenericMethod(contract.GenericTypeArguments).CreateDelegate<Func<Type, AppLoader>>()(loader);
    }

    public object? KeyFrom(object value) => _parser.Parse(value);

    public ValueTask<object?> Find(IActingScope scope, object key, RecordUse use, CancellationToken cancellation) =>
        load(key, (HttpContext)use.Request);

    public async ValueTask<object?[]> FindEach(
        IActingScope scope,
        IReadOnlyList<object> keys,
        RecordUse use,
        CancellationToken cancellation
    )
    {
        var records = new object?[keys.Count];
        for (var i = 0; i < records.Length; i++)
        {
            records[i] = await Find(scope, keys[i], use, cancellation);

            // One missing record decides the request.
            if (records[i] is null)
            {
                break;
            }
        }

        return records;
    }

    private static AppLoader Make<T, TKey>(Type loader)
        where T : class
        where TKey : notnull
    {
        return new(typeof(T), typeof(TKey), Load);

        async ValueTask<object?> Load(object key, HttpContext http)
        {
            var instance = ActivatorUtilities.GetServiceOrCreateInstance(http.RequestServices, loader);
            return await ((IRecordLoader<T, TKey>)instance).LoadAsync((TKey)key, http);
        }
    }
}
