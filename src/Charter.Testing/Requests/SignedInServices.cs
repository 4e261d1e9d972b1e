using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http.Features;

namespace Charter.Testing;

/// <summary>One request's services, in which every authentication scheme finds the test's user.</summary>
internal sealed class SignedInServices(IServiceProvider scoped, TestUser user) : IKeyedServiceProvider
{
    private TestAuthentication? _authentication;

    /// <summary>Whether the app has answered with a challenge or a forbid.</summary>
    public bool WasTurnedAway => _authentication?.WasTurnedAway == true;

    public static SignedInServices Install(HttpContext http, IServiceProvider root, TestUser user)
    {
        var scope = root.CreateAsyncScope();
        http.Response.RegisterForDisposeAsync(scope);
        var services = new SignedInServices(scope.ServiceProvider, user);
        http.Features.Set<IServiceProvidersFeature>(new ServiceProvidersFeature { RequestServices = services });

        // For an app without a default scheme, in which nothing would ask.
        if (user.ToPrincipal(TestAuthentication.Scheme) is { } principal)
        {
            http.User = principal;
        }

        return services;
    }

    public object? GetService(Type serviceType)
    {
        var service = scoped.GetService(serviceType);
        return serviceType == typeof(IAuthenticationService) && service is IAuthenticationService real
            ? _authentication ??= new TestAuthentication(real, user)
            : service;
    }

    public object? GetKeyedService(Type serviceType, object? serviceKey) =>
        ((IKeyedServiceProvider)scoped).GetKeyedService(serviceType, serviceKey);

    public object GetRequiredKeyedService(Type serviceType, object? serviceKey) =>
        scoped.GetRequiredKeyedService(serviceType, serviceKey);
}
