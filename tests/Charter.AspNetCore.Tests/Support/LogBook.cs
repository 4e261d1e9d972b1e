using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Charter.AspNetCore.Tests.Support;

internal sealed record LogEntry(
    string? Event,
    LogLevel Level,
    string Message,
    Dictionary<string, object?> Values,
    Exception? Error
);

/// <summary>Keeps what Charter logs.</summary>
internal sealed class LogBook : ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<LogEntry> _entries = new();

    public List<LogEntry> this[string name] => [.. _entries.Where(entry => entry.Event == name)];

    public ILogger CreateLogger(string categoryName) =>
        categoryName.StartsWith("Charter", StringComparison.Ordinal)
            ? this
            : Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel,
        EventId eventId,
        TState state,
        Exception? exception,
        Func<TState, Exception?, string> formatter
    ) =>
        _entries.Enqueue(
            new(
                eventId.Name,
                logLevel,
                formatter(state, exception),
                (state as IEnumerable<KeyValuePair<string, object?>> ?? []).ToDictionary(),
                exception
            )
        );

    public void Dispose() { }
}
