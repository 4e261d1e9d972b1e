using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Mvc.Abstractions;

namespace Charter.Guards;

/// <summary>A guard that was added to an endpoint's builder, or to that of a group round it.</summary>
internal sealed record GuardConvention(EndpointGuardAttribute Attribute, object? Group)
{
    public void Apply(EndpointBuilder endpoint)
    {
        // Some builders do not pass on the app's services.
        var services = endpoint.ApplicationServices.GetService<IServiceProviderIsService>();
        Attribute.RequireCharter(services?.IsService(typeof(Hosting.IPolicyHost)) != false, endpoint.DisplayName);
        endpoint.Metadata.Add(this);
        endpoint.FilterFactories.Add((_, next) => WithFilter(endpoint, next));
    }

    private static EndpointFilterDelegate WithFilter(EndpointBuilder endpoint, EndpointFilterDelegate next)
    {
        // One filter serves all of an endpoint's guards: the innermost, which comes after the most of the app's own.
        var hasFilter = endpoint.Metadata.Any(item => item is ActionDescriptor or FilterMark);

        // An error page that opts out gets none: any filter makes a minimal API skip its handler on an error status.
        var optsOut = Levels.Declared(Levels.Of(endpoint.Metadata)).All(attribute => attribute is UnguardedAttribute);
        if (hasFilter || optsOut)
        {
            return next;
        }

        endpoint.Metadata.Add(new FilterMark());
        return context =>
            GuardRun.Required(context.HttpContext) is { Handler.UsesFilter: true } run
                ? Filter(run, context, next)
                : next(context);
    }

    private static async ValueTask<object?> Filter(
        GuardRun run,
        EndpointFilterInvocationContext context,
        EndpointFilterDelegate next
    )
    {
        // A framework that binds the request itself has not done so yet.
        if (run.Endpoint.Framework is null)
        {
            await run.BeforeHandler(new Arguments(context.Arguments));
        }

        return await run.AfterHandler(await next(context));
    }

    /// <summary>Marks an endpoint whose guards get to see its arguments and result.</summary>
    internal sealed class FilterMark;
}
