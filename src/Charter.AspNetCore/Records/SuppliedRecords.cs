namespace Charter.Records;

/// <summary>The records that the app's filters have loaded for a request's guards.</summary>
internal sealed class SuppliedRecords
{
    private readonly List<(Type Type, object? Record)> _records = [];

    public static SuppliedRecords Of(HttpContext http) =>
        (SuppliedRecords)(http.Items[typeof(SuppliedRecords)] ??= new SuppliedRecords());

    public void Add(Type type, object? record) => _records.Add((record?.GetType() ?? type, record));

    /// <summary>The latest of a type. Null means that the filter found none.</summary>
    public object? Find(Type type) =>
        _records.FindLast(supplied => type.IsAssignableFrom(supplied.Type)) is { Type: not null } found
            ? found.Record
            : throw new InvalidOperationException(
                $"The guard expects a supplied {type.Name}, and none was. "
                    + "Call HttpContext.SupplyRecord in middleware, or in a filter that runs before the guard."
            );
}
