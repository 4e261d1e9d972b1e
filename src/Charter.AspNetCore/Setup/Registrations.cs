using Charter.Auditing;
using Charter.Authorization;
using Charter.Hosting;
using Charter.Records;
using Charter.Reloads;
using Charter.Users;
using Microsoft.AspNetCore.Authorization;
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

        services.AddSingleton<IAuthorizationHandler, PrivilegeHandler>();
        PrivilegePolicyProvider.Decorate(services);
    }
}
