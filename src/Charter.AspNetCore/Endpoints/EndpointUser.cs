using System.Security.Claims;
using Charter.Guards;
using Charter.Users;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Diagnostics;

namespace Charter.Endpoints;

/// <summary>Finds the principal that an endpoint is meant to act for, whichever middleware has run so far.</summary>
internal static class EndpointUser
{
    /// <summary>What ASP.NET Core's authorization middleware leaves among a request's items.</summary>
    private const string AuthorizationHasRun = "__AuthorizationMiddlewareWithEndpointInvoked";

    /// <summary>For middleware, which may ask before authentication or authorization has chosen the user.</summary>
    public static ValueTask<Access> AccessOf(HttpContext http, ActingScope scope)
    {
        return scope.IsClaimed ? scope.Resolve(http.User) : Find();

        async ValueTask<Access> Find()
        {
            var before = http.User;
            await UseDefaultScheme(http);
            if (http.GetEndpoint() is { } endpoint)
            {
                await UseSchemesOf(http, endpoint, !http.Items.ContainsKey(AuthorizationHasRun));
            }

            try
            {
                return await scope.Resolve(http.User);
            }
            finally
            {
                SetUser(http, before);
            }
        }
    }

    /// <summary>Gives the request the endpoint's user.</summary>
    /// <exception cref="InvalidOperationException">Middleware has fixed another user for the request.</exception>
    public static async ValueTask Authenticate(
        HttpContext http,
        GuardedEndpoint endpoint,
        ActingScope scope,
        bool isGuarded
    )
    {
        // An endpoint that short-circuits and has no guard has asked to be spared the work.
        if (isGuarded)
        {
            await UseDefaultScheme(http);
        }

        // An authorize filter changes the user only inside MVC, which is after the guards.
        var isPending = endpoint.HasAuthorizeFilter || !http.Items.ContainsKey(AuthorizationHasRun);
        var isSettled = !isPending && (scope.Principal is null || scope.Principal == http.User);
        if (isSettled && (await DefaultPolicy(http, scope.Host)).AuthenticationSchemes.Count == 0)
        {
            return;
        }

        var hasSchemes = await UseSchemesOf(http, endpoint.Original, isPending);
        var isErrorPage = http.Features.Get<IExceptionHandlerFeature>() is not null;
        if (scope.Principal is not { } early || isErrorPage || AreAlike(early, http.User))
        {
            return;
        }

        // Where the app's own middleware has swapped the user since, the first one stays, as long as that one signed
        // in.
        if (hasSchemes || !AreAlike(early, await OfDefaultScheme(http)))
        {
            throw new InvalidOperationException(
                $"GetAccessAsync fixed the request's user before routing chose {endpoint.Original.DisplayName}, "
                    + "which authenticates another. Move that middleware after UseRouting and UseAuthorization."
            );
        }
    }

    /// <summary>The schemes that say who an endpoint's user is. None stands for the default scheme.</summary>
    public static async ValueTask<IReadOnlyList<string>> SchemesOf(HttpContext http, Endpoint endpoint) =>
        (
            await Requirements.Of(endpoint, http.RequestServices) ?? await DefaultPolicy(http, http.Scope().Host)
        ).AuthenticationSchemes;

    /// <summary>Does the work of the authentication middleware, if that has not run.</summary>
    private static async ValueTask UseDefaultScheme(HttpContext http)
    {
        if (
            http.Features.Get<IAuthenticationFeature>() is null
            && !http.User.IsSignedIn()
            && await OfDefaultScheme(http) is { } principal
        )
        {
            http.User = principal;
        }
    }

    /// <summary>Does what authorization would do for the endpoint. True when it names schemes that decide.</summary>
    private static async ValueTask<bool> UseSchemesOf(HttpContext http, Endpoint endpoint, bool isPending)
    {
        var own = await Requirements.Of(endpoint, http.RequestServices);
        var policy = own ?? await DefaultPolicy(http, http.Scope().Host);
        if (policy.AuthenticationSchemes.Count == 0)
        {
            return false;
        }

        if (own is not null && !isPending)
        {
            return true;
        }

        var before = http.User;
        var result = await http.RequestServices.GetRequiredService<IPolicyEvaluator>().AuthenticateAsync(policy, http);
        if (own is null && !result.Succeeded)
        {
            // The endpoint has not asked for these schemes, so it keeps whoever else is signed in.
            SetUser(http, before);
        }

        return own is not null || result.Succeeded;
    }

    private static async ValueTask<AuthorizationPolicy> DefaultPolicy(HttpContext http, PolicyHost host)
    {
        if (host.DefaultAuthorization is { } known)
        {
            return known;
        }

        var provider = http.RequestServices.GetRequiredService<IAuthorizationPolicyProvider>();
        var policy = await provider.GetDefaultPolicyAsync();
        host.DefaultAuthorization = provider.AllowsCachingPolicies ? policy : null;
        return policy;
    }

    private static async ValueTask<ClaimsPrincipal?> OfDefaultScheme(HttpContext http) =>
        http.RequestServices.GetService<IAuthenticationSchemeProvider>() is { } schemes
        && await schemes.GetDefaultAuthenticateSchemeAsync() is { } scheme
            ? (await http.AuthenticateAsync(scheme.Name)).Principal
            : null;

    // Setting the user, even to itself, makes ASP.NET Core forget the result of authentication.
    private static void SetUser(HttpContext http, ClaimsPrincipal user)
    {
        if (http.User != user)
        {
            http.User = user;
        }
    }

    private static bool AreAlike(ClaimsPrincipal first, ClaimsPrincipal? second) =>
        first == second || ClaimsOf(first).SetEquals(ClaimsOf(second));

    private static HashSet<(string Type, string Value)> ClaimsOf(ClaimsPrincipal? principal) =>
        [
            .. (principal?.Identities ?? [])
                .Where(identity => identity.IsAuthenticated)
                .SelectMany(identity => identity.Claims)
                .Select(claim => (claim.Type, claim.Value)),
        ];
}
