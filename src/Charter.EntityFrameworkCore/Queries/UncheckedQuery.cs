using System.Collections;
using System.Data.Common;
using System.Runtime.CompilerServices;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Query.Internal;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// Follows a tracking query that began inside an unchecked scope. If the scope ends first, the rest of its rows are
/// read at once, and those that the user may not read are detached like the earlier ones.
/// </summary>
internal static class UncheckedQuery
{
    public static TResult Follow<TResult>(TResult result, ContextBinding binding) =>
        Handlers<TResult>.Follow(result, binding);

    private static T One<T>(T result, ContextBinding _) => result;

    private static async Task<T> OneAsync<T>(Task<T> query, ContextBinding binding)
    {
        using (binding.LoadUnchecked())
        {
            return await query.ConfigureAwait(false);
        }
    }

    private static Followed<T> Rows<T>(IEnumerable<T> query, ContextBinding binding) => new Followed<T>(query, binding);

    private static IAsyncEnumerable<T> RowsAsync<T>(IAsyncEnumerable<T> query, ContextBinding binding)
    {
        return Read();

        async IAsyncEnumerable<T> Read([EnumeratorCancellation] CancellationToken cancellation = default)
        {
            var rows = query.GetAsyncEnumerator(cancellation);
            await using var disposal = rows.ConfigureAwait(false);
            Queue<T> ready = [];
            for (var hasMore = true; hasMore; )
            {
                using (binding.LoadUnchecked())
                {
                    do
                    {
                        hasMore = await rows.MoveNextAsync().ConfigureAwait(false);
                        if (hasMore)
                        {
                            ready.Enqueue(rows.Current);
                        }
                    } while (hasMore && !binding.IsUnchecked);

                    if (!hasMore)
                    {
                        // Finding the hidden rows may need the connection.
                        await rows.DisposeAsync().ConfigureAwait(false);
                    }
                }

                while (ready.TryDequeue(out var row))
                {
                    yield return row;
                }
            }
        }
    }

#pragma warning disable EF1001 // CreateDbCommand knows a sequence only by this internal interface.
    /// <summary>
    /// It stands in for EF Core's own sequence, which <c>ToQueryString</c> and <c>CreateDbCommand</c> ask for its SQL.
    /// </summary>
    private sealed class Followed<T>(IEnumerable<T> query, ContextBinding binding)
        : IEnumerable<T>,
            IRelationalQueryingEnumerable
    {
        public DbCommand CreateDbCommand() => ((IRelationalQueryingEnumerable)query).CreateDbCommand();
#pragma warning restore EF1001

        public string ToQueryString() => ((IQueryingEnumerable)query).ToQueryString();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

        public IEnumerator<T> GetEnumerator()
        {
            using var rows = query.GetEnumerator();
            while (binding.IsUnchecked)
            {
                if (!rows.MoveNext())
                {
                    yield break;
                }

                yield return rows.Current;
            }

            List<T> rest = [];
            using (binding.LoadUnchecked())
            {
                while (rows.MoveNext())
                {
                    rest.Add(rows.Current);
                }

                // Finding the hidden rows may need the connection.
                rows.Dispose();
            }

            foreach (var row in rest)
            {
                yield return row;
            }
        }
    }

    private static class Handlers<TResult>
    {
        public static Func<TResult, ContextBinding, TResult> Follow { get; } =
            ResultShape.Handler<TResult, ContextBinding>(typeof(UncheckedQuery));
    }
}
