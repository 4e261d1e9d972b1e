using Charter.Guards;
using Charter.Refusals;
using Charter.Users;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Options;

namespace Charter.Endpoints;

/// <summary>Turns a failure, whose refusal has been explained, into a response.</summary>
internal sealed class Responder(
    IOptions<CharterOptions> options,
    IHostEnvironment environment,
    IAuthenticationSchemeProvider? schemes = null
)
{
    public async Task Respond(GuardRun run, GuardFailure failure)
    {
        var http = run.Http;
        var endpoint = run.Endpoint;
        if (failure is GuardFailure.Status status)
        {
            await WriteStatus(http, endpoint, status);
            return;
        }

        var (refusal, isOfRecord) = (GuardFailure.Thrown)failure;
        if (isOfRecord && options.Value.HideForbiddenRecords)
        {
            await WriteStatus(http, endpoint, (GuardFailure.Status)GuardFailure.NotFound);
            return;
        }

        http.Features.Set(refusal);
        var code = http.User.IsSignedIn() ? StatusCodes.Status403Forbidden : StatusCodes.Status401Unauthorized;
        if (endpoint.Framework?.TryRespond(http, code, environment.IsDevelopment() ? refusal.Message : null) == true)
        {
            return;
        }

        http.Response.StatusCode = code;
        foreach (var handler in Handlers(http, endpoint))
        {
            if (await handler.TryHandleAsync(http, refusal))
            {
                return;
            }
        }

        await AskSchemes(http, endpoint, code);
        if ((!endpoint.IsPage || run.Handler.GuardFailure is GuardFailure.Blocked) && !http.Response.HasStarted)
        {
            // A client of an API cannot use a sign-in page. Nor does one help at a page that declares nothing, which
            // may be the sign-in page itself.
            http.Response.Headers.Remove("Location");
            await WriteProblem(http, Problem(code, refusal));
        }
    }

    private static IEnumerable<IRefusalHandler> Handlers(HttpContext http, GuardedEndpoint endpoint) =>
        endpoint
            .Original.Metadata.GetOrderedMetadata<IRefusalHandlerMetadata>()
            .Reverse()
            .Select(metadata =>
                (IRefusalHandler)
                    ActivatorUtilities.GetServiceOrCreateInstance(http.RequestServices, metadata.HandlerType)
            )
            .Concat(http.RequestServices.GetServices<IRefusalHandler>());

    private static Task WriteStatus(HttpContext http, GuardedEndpoint endpoint, GuardFailure.Status status)
    {
        if (endpoint.Framework?.TryRespond(http, status.Code, status.Detail) == true)
        {
            return Task.CompletedTask;
        }

        http.Response.StatusCode = status.Code;
        if (status.Code == StatusCodes.Status405MethodNotAllowed)
        {
            http.Response.Headers.Allow = endpoint.PageMethods;
        }

        // An empty response lets the app's status code pages take over.
        return endpoint.IsPage
            ? Task.CompletedTask
            : WriteProblem(http, new ProblemDetails { Status = status.Code, Detail = status.Detail });
    }

    private static Task WriteProblem(HttpContext http, ProblemDetails problem) =>
        TypedResults.Problem(problem).ExecuteAsync(http);

    private async Task AskSchemes(HttpContext http, GuardedEndpoint endpoint, int code)
    {
        var challenge = code == StatusCodes.Status401Unauthorized;
        foreach (var name in await SchemesOf(http, endpoint, challenge))
        {
            await (challenge ? http.ChallengeAsync(name) : http.ForbidAsync(name));
        }
    }

    private async Task<IReadOnlyList<string>> SchemesOf(HttpContext http, GuardedEndpoint endpoint, bool challenge)
    {
        if (schemes is null)
        {
            return [];
        }

        if (await EndpointUser.SchemesOf(http, endpoint.Original) is { Count: > 0 } named)
        {
            return named;
        }

        var scheme = await (
            challenge ? schemes.GetDefaultChallengeSchemeAsync() : schemes.GetDefaultForbidSchemeAsync()
        );
        return scheme is null ? [] : [scheme.Name];
    }

    private ProblemDetails Problem(int code, AccessDeniedException error)
    {
        var problem = new ProblemDetails { Status = code };
        if (environment.IsDevelopment())
        {
            problem.Detail = error.Message;
            problem.Extensions["explanation"] = string.Join(
                '\n',
                error.Refusals.Select(refusal => refusal.Explanation.ToString()).Distinct()
            );
        }

        return problem;
    }
}
