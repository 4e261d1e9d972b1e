using Charter.Auditing;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Reloads;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Options;

namespace Charter.Setup;

/// <summary>Reads every endpoint's guards once the app has mapped them, so that a mistake stops the app before its first request.</summary>
internal sealed class StartupCheck(
    EndpointCatalog catalog,
    PolicySource source,
    AuditTrail audit,
    IOptions<CharterOptions> options
) : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
        app =>
        {
            next(app);
            if (!app.ApplicationServices.GetRequiredService<IOptions<MvcOptions>>().Value.EnableEndpointRouting)
            {
                throw new InvalidOperationException(
                    "Guards need endpoint routing. Leave EnableEndpointRouting on, and call MapControllers in place of UseMvc."
                );
            }

            var handlers = catalog.Handlers.ToList();
            if (
                handlers
                    .Where(handler => handler.Error is not null)
                    .Select(handler => $"{handler.Name}: {handler.Error}")
                    .Distinct()
                    .ToList() is
                { Count: > 0 } errors
            )
            {
                throw new InvalidOperationException($"Some guards cannot work:\n  {string.Join("\n  ", errors)}");
            }

            if (
                handlers
                    .Where(handler => handler.Protection == Protection.Undeclared)
                    .Select(handler => handler.Name)
                    .Distinct()
                    .ToList() is
                { Count: > 0 } undeclared
            )
            {
                Log.Undeclared(
                    audit.Logger,
                    options.Value.AllowUndeclaredEndpoints ? "let through" : "refused",
                    string.Join("\n  ", undeclared)
                );
            }

            var guards = handlers
                .SelectMany(handler => handler.Guards.Select(guard => (handler.Name, Guard: guard)))
                .ToList();
            var unknown = guards
                .Where(use =>
                    use.Guard.Privilege is { } privilege && source.Current.Planner.KeyOf(privilege).Length == 0
                )
                .Select(use => $"{use.Name}: {use.Guard}")
                .Distinct()
                .ToList();
            if (unknown.Count > 0)
            {
                Log.UnknownPrivileges(audit.Logger, string.Join("\n  ", unknown));
            }

            source.RequiredContexts =
            [
                .. guards
                    .Select(use => use.Guard.Resource)
                    .OfType<Guards.Resource>()
                    .Where(resource => resource.Type is null)
                    .Select(resource => resource.Name)
                    .Distinct(),
            ];
        };
}
