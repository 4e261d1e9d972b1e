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
}
