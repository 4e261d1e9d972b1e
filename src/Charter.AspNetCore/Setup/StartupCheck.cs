using Charter.Auditing;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Reloads;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Mvc;
using Microsoft.Extensions.Options;

namespace Charter.Setup;

/// <summary>
/// Reads every endpoint's guards once the app has mapped them, so that a mistake stops the app before its first
/// request.
/// </summary>
internal sealed class StartupCheck(
    EndpointCatalog catalog,
    UnenforcedGuards unenforced,
    PolicySource source,
    AuditTrail audit,
    IOptions<CharterOptions> options
) : IStartupFilter
{
    public Action<IApplicationBuilder> Configure(Action<IApplicationBuilder> next) =>
        app =>
        {
            next(app);
            Check(app.ApplicationServices);
        };

    private static string Lines(IEnumerable<string> lines) => string.Join("\n  ", lines.Distinct());

    private void Check(IServiceProvider services)
    {
        if (!services.GetRequiredService<IOptions<MvcOptions>>().Value.EnableEndpointRouting)
        {
            throw new InvalidOperationException(
                "Guards need endpoint routing. "
                    + "Leave EnableEndpointRouting on, and call MapControllers in place of UseMvc."
            );
        }

        var handlers = catalog.Handlers.ToList();
        RejectErrors(handlers);
        LogUndeclared(handlers);
        LogUnknownPrivileges(handlers);
        foreach (var handler in EndpointCatalog.OnlyAuthorized(handlers))
        {
            source.Current.Edition.Warn(GuardHazards.OnlyAuthorized(handler.Name));
        }

        var resources = handlers.SelectMany(handler => handler.Guards).Select(guard => guard.Resource);
        var contexts = resources
            .OfType<Guards.Resource>()
            .Where(resource => resource.Type is null || resource.IsContextOverClass);
        source.RequiredContexts = [.. contexts.Select(context => context.Name).Distinct()];
    }

    private void RejectErrors(List<GuardedHandler> handlers)
    {
        var broken = handlers
            .Where(handler => handler.Error is not null)
            .Select(handler => $"{handler.Name}: {handler.Error}");
        var ignored = unenforced.Find(catalog.Endpoints).Where(hazard => source.Current.Edition.Refuses(hazard));
        List<string> errors = [.. broken, .. ignored.Select(hazard => hazard.ToString())];
        if (errors.Count > 0)
        {
            throw new InvalidOperationException($"Some guards cannot work:\n  {Lines(errors)}");
        }
    }

    private void LogUndeclared(List<GuardedHandler> handlers)
    {
        var undeclared = handlers.FindAll(handler => handler.Protection == Protection.Undeclared);
        if (undeclared.Count > 0)
        {
            var treatment = options.Value.AllowUndeclaredEndpoints ? "let through" : "refused";
            Log.Undeclared(audit.Logger, treatment, Lines(undeclared.Select(handler => handler.Name)));
        }
    }

    private void LogUnknownPrivileges(List<GuardedHandler> handlers)
    {
        var unknown = handlers
            .SelectMany(handler => handler.Guards.Where(IsUnknown).Select(guard => $"{handler.Name}: {guard}"))
            .ToList();
        if (unknown.Count > 0)
        {
            Log.UnknownPrivileges(audit.Logger, Lines(unknown));
        }

        bool IsUnknown(Guard guard) => guard.Privilege is { } name && source.Current.Planner.KeyOf(name).Length == 0;
    }
}
