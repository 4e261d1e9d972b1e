using System.Collections;
using System.Runtime.CompilerServices;

namespace Charter.EntityFrameworkCore.Tests.Reads;

/// <summary>Runs queries against one <see cref="Shop"/>, and reports all that go wrong at once.</summary>
internal sealed class QueryShapeCases(Provider provider, Action<DbContextOptionsBuilder>? options = null) : IDisposable
{
    private readonly Shop _shop = new(provider, options: options);
    private readonly List<string> _faults = [];

    /// <summary>
    /// The query must give this result for the user, and another one without the guard, or it would prove nothing.
    /// </summary>
    public void Gives(
        string expected,
        Func<DbContext, object?> query,
        [CallerArgumentExpression(nameof(query))] string text = ""
    ) => Run(expected, query, text, mayRefuse: false);

    /// <summary>As <see cref="Gives"/>, but the guard may also refuse the query.</summary>
    public void GivesOrRefuses(
        string expected,
        Func<DbContext, object?> query,
        [CallerArgumentExpression(nameof(query))] string text = ""
    ) => Run(expected, query, text, mayRefuse: true);

    public void AssertAllHeld() => Assert.True(_faults.Count == 0, string.Join("\n\n", _faults));

    public void Dispose() => _shop.Dispose();

    /// <summary>
    /// Writes null as <c>-</c>, a row as its key, a tuple or anonymous object as <c>a:b</c>, and a sequence sorted, in
    /// brackets when nested.
    /// </summary>
    private static string Format(object? value, bool nested = false) =>
        value switch
        {
            null => "-",
            string or int or long or bool => $"{value}",
            Tenanted row => $"{row.Id}",
            ITuple tuple => string.Join(
                ':',
                Enumerable.Range(0, tuple.Length).Select(index => Format(tuple[index], nested: true))
            ),
            IEnumerable items
                when string.Join(
                    ' ',
                    items.Cast<object?>().Select(item => Format(item, nested: true)).Order(StringComparer.Ordinal)
                )
                    is var text => nested ? $"[{text}]" : text,
            _ => string.Join(
                ':',
                value.GetType().GetProperties().Select(property => Format(property.GetValue(value), nested: true))
            ),
        };

    private void Run(string expected, Func<DbContext, object?> query, string text, bool mayRefuse)
    {
        // The unguarded run comes first, so that a cache of compiled queries that ignored the guard would show.
        if (_shop.Unchecked(db => Format(query(db))) == expected)
        {
            _faults.Add($"{text}\n  gives \"{expected}\" even without the guard");
        }

        try
        {
            using var db = _shop.As(Office.Me);
            if (Format(query(db)) is var actual && actual != expected)
            {
                _faults.Add($"{text}\n  gives \"{actual}\" instead of \"{expected}\"");
            }
        }
        catch (NotSupportedException) when (mayRefuse) { }
        catch (Exception exception)
        {
            _faults.Add($"{text}\n  throws {exception.GetType().Name}: {exception.Message}");
        }
    }
}
