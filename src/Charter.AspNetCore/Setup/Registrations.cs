using Charter.Auditing;
using Charter.Authorization;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Hosting;
using Charter.Records;
using Charter.Reloads;
using Charter.Users;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Routing;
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
        services.AddScoped(provider => provider.GetRequiredService<ActingScope>().Access);
        services.AddScoped(provider => provider.GetRequiredService<ActingScope>().Policy);

        services.AddSingleton<EndpointCatalog>();
        services.AddSingleton<EndpointGate>();
        services.AddSingleton<Responder>();
        services.AddSingleton<LinkProbe>();
        services.AddSingleton<MatcherPolicy, GuardMatcherPolicy>();
        services.AddSingleton<IStartupFilter, StartupCheck>();
        services.AddSingleton<IPageApplicationModelProvider, PageFilterMark>();
        services.AddSingleton<IApiDescriptionProvider, RouteKeyDescriber>();
        services.Configure<MvcOptions>(options =>
        {
            options.Filters.Add(new GuardFilter());
            options.ModelBinderProviders.Insert(0, AuthorizedBinder.Instance);
            options.ModelMetadataDetailsProviders.Add(AuthorizedBinder.Instance);
        });

        services.AddSingleton<IAuthorizationHandler, PrivilegeHandler>();
        PrivilegePolicyProvider.Decorate(services);
    }
}
