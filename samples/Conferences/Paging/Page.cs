namespace Conferences.Paging;

public record Page(int Number, int Count, int Total);

public record Page<T>(IReadOnlyList<T> Items, int Number, int Count, int Total) : Page(Number, Count, Total);

public static class PageExtensions
{
    /// <summary>
    /// Counts and pages in SQL. The policy's filter is part of both queries, so no page comes up short.
    /// </summary>
    public static async Task<Page<T>> ToPageAsync<T>(this IQueryable<T> rows, int number, int size)
    {
        var total = await rows.CountAsync();
        var count = Math.Max(1, (total + size - 1) / size);
        number = Math.Clamp(number, 1, count);
        return new(await rows.Skip((number - 1) * size).Take(size).ToListAsync(), number, count, total);
    }
}
