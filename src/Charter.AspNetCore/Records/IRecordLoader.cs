namespace Charter;

/// <summary>
/// Loads the records of the guards that name it as their <see cref="GuardAttribute.Loader"/>. Its constructor can take
/// services.
/// </summary>
/// <typeparam name="T">The type of record.</typeparam>
/// <typeparam name="TKey">What the guard's key is read as.</typeparam>
public interface IRecordLoader<T, in TKey>
    where T : class
    where TKey : notnull
{
    /// <summary>The record with a key, or null when there is none.</summary>
    Task<T?> LoadAsync(TKey key, HttpContext context);
}
