using Charter.Auditing;
using Charter.Authorization;
using Charter.Components;
using Charter.Endpoints;
using Charter.Hosting;
using Charter.Hubs;
using Charter.Records;
using Charter.Reloads;
using Charter.Users;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.AspNetCore.SignalR;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace Charter.Setup;

internal static class Registrations
{
    public static void Add(IServiceCollection services, PolicyRecipe recipe)
    {
        services.AddLogging().AddMetrics().AddRouting().AddAuthorization();
        services.AddSingleton(recipe);
        services.AddSingleton(provider => new RecordSources(services, provider));
        services.AddSingleton<AuditTrail>();

        services.AddSingleton<PolicySource>();
        services.AddHostedService<PolicyReloader>();
        services.Configure<HealthCheckServiceOptions>(options =>
            options.Registrations.Add(
                new HealthCheckRegistration(
                    "charter",
                    provider => new PolicyHealthCheck(provider.GetRequiredService<PolicySource>()),
                    HealthStatus.Degraded,
                    null
                )
            )
        );

        services.AddSingleton<PolicyHost>();
        services.AddSingleton<IPolicyHost>(provider => provider.GetRequiredService<PolicyHost>());
        services.AddScoped<ActingScope>();
        services.AddScoped(provider => provider.GetRequiredService<ActingScope>().Inject());
        services.AddScoped(provider => provider.GetRequiredService<ActingScope>().Policy);

        GuardRegistrations.Add(services);
        AddHubs(services);
        AddBlazor(services);

        services.AddSingleton<IAuthorizationHandler, PrivilegeHandler>();
        PrivilegePolicyProvider.Decorate(services);
    }

    private static void AddHubs(IServiceCollection services)
    {
        services.AddSingleton<HubEndpoints>();
        services.AddSingleton<IEndpointKind>(provider => provider.GetRequiredService<HubEndpoints>());
        services.AddSingleton<HubGate>();
        services.Configure<HubOptions>(options => options.AddFilter<HubGate>());

        // SignalR expects from the client every parameter that is no service. The gate puts the real one in its place.
        services.AddTransient(typeof(Authorized<>));
    }

    private static void AddBlazor(IServiceCollection services)
    {
        services.AddSingleton<PageEndpoints>();
        services.AddSingleton<IEndpointKind>(provider => provider.GetRequiredService<PageEndpoints>());
        services.AddScoped<CircuitUser>();
        services.AddScoped<CircuitHandler>(provider => provider.GetRequiredService<CircuitUser>());
        PageActivator.Decorate(services);
    }
}
