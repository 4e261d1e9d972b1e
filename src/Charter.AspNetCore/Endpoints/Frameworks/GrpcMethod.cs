using System.Globalization;
using System.Reflection;
using Charter.Guards;
using Charter.Refusals;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;

namespace Charter.Endpoints;

/// <summary>
/// A method of a gRPC service. Guards see its request message, and its client gets a refusal as a gRPC status.
/// </summary>
internal sealed class GrpcMethod : IEndpointFramework
{
    private const string StatusHeader = "grpc-status";
    private const string MessageHeader = "grpc-message";

    private readonly Type? _callFeature;
    private readonly Func<byte[], object>? _parse;

    private GrpcMethod(object metadata, object method)
    {
        HandlerType = (Type)metadata.Property("ServiceType")!;
        MessageType = method.GetType().GenericTypeArguments.FirstOrDefault();
        _callFeature = metadata.GetType().Assembly.GetType("Grpc.AspNetCore.Server.IServerCallContextFeature");
        _parse = ParserOf(MessageType);

        var takesOneMessage = method.Property("Type")?.ToString() is "Unary" or "ServerStreaming";
        WhyHidden =
            takesOneMessage && _parse is not null
                ? null
                : "A guard can read only the single Protobuf message of a call, and not a stream of them. "
                    + "Set TypeOnly, and call DemandAsync for each message.";
    }

    public Type HandlerType { get; }

    public Type? MessageType { get; }

    public string? WhyHidden { get; }

    /// <summary>Null also for a route that transcodes JSON to the method, whose requests are plain HTTP.</summary>
    public static GrpcMethod? Of(Endpoint endpoint)
    {
        var metadata = endpoint.Metadata.OfTypeNamed("Grpc.AspNetCore.Server.GrpcMethodMetadata");
        var method = metadata.Property("Method");
        var route = (endpoint as RouteEndpoint)?.RoutePattern.RawText;
        return method.Property("FullName") is string name && route?.EndsWith(name, StringComparison.Ordinal) == true
            ? new GrpcMethod(metadata!, method!)
            : null;
    }

    /// <summary>Whether it is what gRPC maps to answer "unimplemented".</summary>
    public static bool AnswersUnknownMethods(Endpoint endpoint) =>
        (endpoint as RouteEndpoint)?.RoutePattern.GetParameter("unimplementedMethod") is not null
        && endpoint.DisplayName?.StartsWith("gRPC - Unimplemented", StringComparison.Ordinal) == true;

    public async Task<GuardFailure?> Run(GuardRun run, RequestDelegate endpoint)
    {
        if (run.Handler.Guards.Any(guard => guard.NeedsArguments))
        {
            if (Parse(await GrpcBody.ReadMessage(run.Http)) is not { } message)
            {
                return new GuardFailure.Status(StatusCodes.Status400BadRequest, "The message cannot be read.");
            }

            await run.BeforeHandler(new Arguments(message));
        }

        await endpoint(run.Http);

        // gRPC catches whatever a service throws, and reports it as Unknown.
        var call = _callFeature?.GetProperty("ServerCallContext");
        var status =
            _callFeature is not null && run.Http.Features[_callFeature] is { } feature
                ? call?.GetValue(feature).Property("Status")
                : null;
        var isUnknown = status.Property("StatusCode")?.ToString() == "Unknown";
        return isUnknown ? GuardFailure.Behind(status.Property("DebugException") as Exception) : null;
    }

    public bool TryRespond(HttpContext http, int status, string? detail)
    {
        if (http.Request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) != true)
        {
            return false;
        }

        var response = http.Response;
        var fields = response.HasStarted
            ? http.Features.Get<IHttpResponseTrailersFeature>()?.Trailers
            : response.Headers;
        if (!response.HasStarted)
        {
            response.StatusCode = StatusCodes.Status200OK;
            response.ContentType = "application/grpc";
        }

        var (code, text) = status switch
        {
            StatusCodes.Status401Unauthorized => (16, "Unauthenticated"),
            StatusCodes.Status403Forbidden => (7, "Permission denied"),
            StatusCodes.Status404NotFound => (5, "Not found"),
            _ => (3, "Invalid argument"),
        };
        fields?[StatusHeader] = code.ToString(CultureInfo.InvariantCulture);
        fields?[MessageHeader] = Uri.EscapeDataString(detail ?? text);
        return true;
    }

    private static Func<byte[], object>? ParserOf(Type? message)
    {
        var parser = message?.GetProperty("Parser", BindingFlags.Public | BindingFlags.Static)?.GetValue(null);
        const BindingFlags Own = BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly;
        return parser
            ?.GetType()
            .GetMethod("ParseFrom", Own, [typeof(byte[])])
            ?.CreateDelegate<Func<byte[], object>>(parser);
    }

    private object? Parse(byte[]? bytes)
    {
        try
        {
            return bytes is null ? null : _parse!(bytes);
        }
        catch (IOException)
        {
            // Protobuf throws one for bytes that are no such message.
            return null;
        }
    }
}
