using Charter.Refusals;

namespace Charter.Guards;

/// <summary>A framework that makes one message of a request by itself, and calls the app's handler with that.</summary>
internal interface IEndpointFramework
{
    /// <summary>The app's class that holds the handler.</summary>
    Type HandlerType { get; }

    /// <summary>Null when it is not known.</summary>
    Type? MessageType { get; }

    /// <summary>Why guards cannot get at the message before the handler does. Null when they can.</summary>
    string? WhyHidden { get; }

    /// <summary>Runs the endpoint, and sees to it that the guards get the message first.</summary>
    /// <returns>A failure that the framework has kept from coming out as an exception.</returns>
    Task<GuardFailure?> Run(GuardRun run, RequestDelegate endpoint);

    /// <summary>Answers with an HTTP status in the framework's own protocol. False when it has none.</summary>
    bool TryRespond(HttpContext http, int status, string? detail);
}
