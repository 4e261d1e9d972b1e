using Microsoft.AspNetCore.Mvc.Testing;
using Microsoft.AspNetCore.Mvc.Testing.Handlers;
using Microsoft.AspNetCore.TestHost;

namespace Charter.Testing;

/// <summary>
/// HTTP requests as a given user. The app needs no change, and gains no way to sign in that a real client could use.
/// </summary>
public static class TestClientExtensions
{
    /// <summary>
    /// A client whose requests come from the user. It keeps cookies, and does not follow redirects, so that a refusal
    /// shows.
    /// </summary>
    public static HttpClient CreateClientAs<TEntryPoint>(this WebApplicationFactory<TEntryPoint> factory, TestUser user)
        where TEntryPoint : class
    {
        ArgumentNullException.ThrowIfNull(factory);
        var client = factory.Server.CreateClientAs(user);
        client.BaseAddress = factory.ClientOptions.BaseAddress;
        return client;
    }

    /// <inheritdoc cref="CreateClientAs{TEntryPoint}"/>
    public static HttpClient CreateClientAs(this TestServer server, TestUser user)
    {
        ArgumentNullException.ThrowIfNull(server);
        ArgumentNullException.ThrowIfNull(user);
        var handler = server.CreateHandler(http => SignedInServices.Install(http, server.Services, user));
        return new HttpClient(new CookieContainerHandler { InnerHandler = handler })
        {
            BaseAddress = server.BaseAddress,
        };
    }
}
