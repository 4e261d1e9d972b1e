using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Charter.Editions;

/// <summary>
/// The one place where editions differ. Code that finds a <see cref="Hazard"/> asks here what to do, and never reads
/// the number: edition 2 refuses, and edition 1 goes on after one warning.
/// </summary>
internal sealed partial class Edition(int number, ILoggerFactory loggers)
{
    private const int MostWarnings = 10_000;

    // Kept for each log and not for each policy, so that a reload repeats no warning.
    private static readonly ConditionalWeakTable<ILoggerFactory, ConcurrentDictionary<Hazard, bool>> Logged = [];

    public int Number => number;

    /// <summary>
    /// Whether hazards are refused. For code that must prepare before it can know whether there is one.
    /// </summary>
    public bool IsStrict => number >= 2;

    /// <summary>True when the caller must take the safe way. Otherwise the hazard has been logged.</summary>
    /// <param name="hazard">What was found.</param>
    /// <param name="otherLoggers">Where to log if the policy was built without a logger.</param>
    public bool Refuses(Hazard hazard, ILoggerFactory? otherLoggers = null)
    {
        if (!IsStrict && FirstLoggerFor(hazard, otherLoggers) is { } logger)
        {
            LogTolerated(logger, hazard.Code, hazard.Cause, hazard.Remedy);
        }

        return IsStrict;
    }

    /// <summary>Throws when the edition <see cref="Refuses"/> the hazard.</summary>
    public void ThrowOrWarn(Hazard hazard, ILoggerFactory? otherLoggers = null)
    {
        if (Refuses(hazard, otherLoggers))
        {
            throw new InvalidOperationException(hazard.ToString());
        }
    }

    /// <summary>Logs, once, a hazard that no edition refuses.</summary>
    public void Warn(Hazard hazard, ILoggerFactory? otherLoggers = null)
    {
        if (FirstLoggerFor(hazard, otherLoggers) is { } logger)
        {
            LogWarning(logger, hazard.Code, hazard.Cause, hazard.Remedy);
        }
    }

    /// <summary>The logger to use, or null when the hazard is in that log already.</summary>
    private ILogger? FirstLoggerFor(Hazard hazard, ILoggerFactory? otherLoggers)
    {
        var factory = loggers is NullLoggerFactory ? otherLoggers ?? loggers : loggers;
        var logged = Logged.GetOrCreateValue(factory);
        if (logged.ContainsKey(hazard) || logged.Count >= MostWarnings || !logged.TryAdd(hazard, true))
        {
            return null;
        }

        return factory.CreateLogger("Charter");
    }

    [LoggerMessage(
        EventId = 100,
        EventName = "EditionWarning",
        Level = LogLevel.Warning,
        Message = "{Code}: {Cause} {Remedy} Edition 2 of the policy does not let this pass."
    )]
    private static partial void LogTolerated(ILogger logger, string code, string cause, string remedy);

    [LoggerMessage(EventId = 101, EventName = "Hazard", Level = LogLevel.Warning, Message = "{Code}: {Cause} {Remedy}")]
    private static partial void LogWarning(ILogger logger, string code, string cause, string remedy);
}
