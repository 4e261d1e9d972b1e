using Microsoft.Extensions.Logging;

namespace Charter.Auditing;

internal static partial class Log
{
    [LoggerMessage(202, LogLevel.Error, "The OnRefusal callback threw. The refusal stands.")]
    public static partial void CallbackFailed(ILogger logger, Exception error);

    [LoggerMessage(210, LogLevel.Information, "Policy version {Version} is in force.")]
    public static partial void Loaded(ILogger logger, string version);

    [LoggerMessage(211, LogLevel.Error, "The policy could not be reloaded. Version {Version} stays in force.")]
    public static partial void ReloadFailed(ILogger logger, string version, Exception error);

    [LoggerMessage(
        220,
        LogLevel.Warning,
        "These endpoints have no guard, [Unguarded], [Authorize] or [AllowAnonymous], "
            + "and requests to them are {Treatment}:\n  {Endpoints}"
    )]
    public static partial void Undeclared(ILogger logger, string treatment, string endpoints);

    [LoggerMessage(
        221,
        LogLevel.Warning,
        "The policy never names the privileges of these guards, so only 'allow everything' passes them. "
            + "Include each in another privilege, or give the guard one:\n  {Guards}"
    )]
    public static partial void UnknownPrivileges(ILogger logger, string guards);

    [LoggerMessage(222, LogLevel.Warning, "DisableChecks is on: everybody is allowed everything.")]
    public static partial void ChecksAreOff(ILogger logger);

    [LoggerMessage(
        223,
        LogLevel.Information,
        "{Context} cannot be made outside a request, so it is taken not to use Charter: {Reason}"
    )]
    public static partial void ContextSkipped(ILogger logger, string context, string? reason);

    [LoggerMessage(230, LogLevel.Error, "The user of a Blazor circuit could not be found. It now acts for a visitor.")]
    public static partial void CircuitUserFailed(ILogger logger, Exception error);
}
