using Charter.Endpoints;
using Charter.Guards;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.TestHost;
using Microsoft.Extensions.Options;

namespace Charter.Testing;

/// <summary>
/// A request that goes as far as its handler and no further. It swaps the endpoint that routing chooses for one with
/// the same guards and no handler.
/// </summary>
internal sealed class DryRun(EndpointGate gate) : IEndpointFeature
{
    private Endpoint? _endpoint;
    private HttpContext? _http;
    private bool _hasChosen;
    private bool _isMatched;
    private bool _isLetIn;

    public Endpoint? Endpoint
    {
        get => _endpoint;
        set
        {
            // A later choice is the app's error page, which is not what the row is about.
            var isFirst =
                !_hasChosen && value is not null && _http!.Response.StatusCode < StatusCodes.Status400BadRequest;
            _hasChosen |= isFirst;
            _isMatched |= isFirst && value is RouteEndpoint;
            _endpoint = isFirst && value is RouteEndpoint route ? WithoutHandler(route) : value;
        }
    }

    /// <summary>
    /// Whether the user is let in, null when the request fails for another reason, and what happened in words.
    /// </summary>
    public static async Task<(bool? IsLetIn, string What)> Run(
        TestServer server,
        HttpMethod method,
        string url,
        TestUser user,
        CancellationToken cancellation
    )
    {
        var dryRun = new DryRun(
            server.Services.GetService<EndpointGate>()
                ?? throw new CharterAssertionException("The app does not call AddCharter, so nothing is guarded.")
        );
        SignedInServices? services = null;
        using var client = new HttpClient(
            server.CreateHandler(http =>
            {
                dryRun._http = http;
                services = SignedInServices.Install(http, server.Services, user);
                http.Features.Set<IEndpointFeature>(dryRun);
            })
        );
        using var request = new HttpRequestMessage(method, server.BaseAddress.AbsoluteUri.TrimEnd('/') + url);
        using var response = await client.SendAsync(request, cancellation);

        var status = (int)response.StatusCode;
        var hides = server.Services.GetRequiredService<IOptions<CharterOptions>>().Value.HideForbiddenRecords;
        var wasTurnedAway =
            services!.WasTurnedAway || status is StatusCodes.Status401Unauthorized or StatusCodes.Status403Forbidden;
        return dryRun switch
        {
            { _isLetIn: true } => (true, "is let in."),
            { _isMatched: false } => (null, $"no endpoint takes that request (status {status})."),
            _ when dryRun._http!.GetRefusal() is { } error => (false, $"is refused.\n{Explanations(error)}"),
            _ when wasTurnedAway => (false, $"is refused before any guard is asked (status {status})."),
            _ when status == StatusCodes.Status404NotFound => hides
                ? (false, "the record is hidden or missing.")
                : (null, "the record is missing (status 404)."),
            _ => (null, $"the app answers {status} before the handler."),
        };
    }

    private static string Explanations(AccessDeniedException error) =>
        string.Join('\n', error.Refusals.Select(refusal => refusal.Explanation.ToString()).Distinct());

    private RouteEndpoint WithoutHandler(RouteEndpoint route)
    {
        RequestDelegate run = _ =>
        {
            _isLetIn = true;
            return Task.CompletedTask;
        };
        if (route.Metadata.GetMetadata<GuardedEndpoint>() is { } real)
        {
            var guarded = new GuardedEndpoint
            {
                Original = new RouteEndpoint(
                    run,
                    route.RoutePattern,
                    route.Order,
                    real.Original.Metadata,
                    route.DisplayName
                ),
                IsPage = real.IsPage,
                Default = real.Default,
                Others = real.Others,
                Page = real.Page,
                WrongMethod = real.WrongMethod,
            };
            run = http => gate.Run(http, guarded);
        }

        return new RouteEndpoint(run, route.RoutePattern, route.Order, route.Metadata, route.DisplayName);
    }
}
