using Charter.Endpoints;
using Charter.Guards;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ApplicationModels;
using Microsoft.AspNetCore.Routing;

namespace Charter.Setup;

/// <summary>The services that find and run the guards of HTTP endpoints.</summary>
internal static class GuardRegistrations
{
    public static void Add(IServiceCollection services)
    {
        services.AddSingleton<EndpointCatalog>();
        services.AddSingleton<EndpointGate>();
        services.AddSingleton<Responder>();
        services.AddSingleton<LinkProbe>();
        services.AddSingleton(provider => new UnenforcedGuards(services, provider));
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
    }
}
