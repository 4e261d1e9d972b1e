using System.Collections;
using Microsoft.AspNetCore.TestHost;

namespace Charter.Testing;

/// <summary>
/// Users against requests. Each row names a request and those who are let in; all other users of the table must be
/// refused.
/// </summary>
public sealed class AccessTable : IEnumerable<KeyValuePair<string, IReadOnlyList<TestUser>>>
{
    private readonly TestUser[] _users;
    private readonly List<(HttpMethod Method, string Url, TestUser[] Allowed)> _rows = [];

    /// <summary>Starts a table for some users, usually one for each role and the visitor.</summary>
    public AccessTable(params IEnumerable<TestUser> users)
    {
        ArgumentNullException.ThrowIfNull(users);
        _users = users.ToArray() is { Length: > 0 } some
            ? some
            : throw new ArgumentException("A table needs at least one user.", nameof(users));
    }

    /// <summary>Adds a row.</summary>
    /// <param name="request">A method and a path, such as <c>DELETE /talks/1</c>.</param>
    /// <param name="allowed">Those of the table's users who are let in.</param>
    public void Add(string request, params IEnumerable<TestUser> allowed)
    {
        ArgumentNullException.ThrowIfNull(request);
        ArgumentNullException.ThrowIfNull(allowed);
        if (
            request.Split(' ', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } method, ['/', ..] url]
            || !method.All(char.IsAsciiLetter)
        )
        {
            throw new ArgumentException(
                $"'{request}' is not a method and a path. Write it like 'GET /talks/1'.",
                nameof(request)
            );
        }

        var users = allowed.ToArray();
        if (users.Except(_users).FirstOrDefault() is { } stranger)
        {
            throw new ArgumentException(
                $"The row '{request}' names {stranger}, who is not in the table. "
                    + "Pass the same object to the constructor.",
                nameof(allowed)
            );
        }

        _rows.Add((HttpMethod.Parse(method), url, users));
    }

    /// <summary>
    /// Sends each request as each user, through the app's middleware and guards. No handler runs, so no row changes
    /// what another finds.
    /// </summary>
    /// <param name="server">The app, such as a <c>WebApplicationFactory</c>'s <c>Server</c>.</param>
    /// <param name="cancellationToken">Stops the requests.</param>
    /// <exception cref="CharterAssertionException">Some cells differ. The message lists them all.</exception>
    public async Task VerifyAsync(TestServer server, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(server);
        if (_rows.Count == 0)
        {
            throw new CharterAssertionException("The table has no rows, so it would check nothing.");
        }

        var faults = new List<string>();
        foreach (var (method, url, allowed) in _rows)
        {
            foreach (var user in _users)
            {
                var (isLetIn, what) = await DryRun.Run(server, method, url, user, cancellationToken);
                var expected = allowed.Contains(user);
                if (isLetIn != expected)
                {
                    var outcome = expected ? "let in" : "refused";
                    faults.Add($"{method} {url}: {user} should be {outcome}, but {what.ReplaceLineEndings("\n    ")}");
                }
            }
        }

        if (faults.Count > 0)
        {
            throw new CharterAssertionException(
                $"The app differs from the table in {faults.Count} of {_rows.Count * _users.Length} cells.\n  "
                    + string.Join("\n  ", faults)
            );
        }
    }

    /// <summary>The requests, each with those who are let in.</summary>
    public IEnumerator<KeyValuePair<string, IReadOnlyList<TestUser>>> GetEnumerator() =>
        _rows
            .Select(row =>
                KeyValuePair.Create<string, IReadOnlyList<TestUser>>($"{row.Method} {row.Url}", [.. row.Allowed])
            )
            .GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
