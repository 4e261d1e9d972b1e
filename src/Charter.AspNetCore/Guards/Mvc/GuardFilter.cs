using Charter.Refusals;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Charter.Guards;

/// <summary>
/// Runs the parts of guards that need a handler's arguments or result, inside all of the app's own filters.
/// </summary>
internal sealed class GuardFilter : IAsyncActionFilter, IAsyncPageFilter, IExceptionFilter, IOrderedFilter, IRunsGuards
{
    public int Order => int.MaxValue;

    public async Task OnActionExecutionAsync(ActionExecutingContext context, ActionExecutionDelegate next)
    {
        if (RunOf(context) is not { Handler.UsesFilter: true } run)
        {
            await next();
            return;
        }

        await run.BeforeHandler(new Arguments(context.ActionArguments, context.Controller));
        if (await next() is { Result: { } result })
        {
            await run.AfterHandler(result);
        }
    }

    public async Task OnPageHandlerSelectionAsync(PageHandlerSelectedContext context)
    {
        if (GuardRun.Of(context.HttpContext) is not { } run)
        {
            return;
        }

        var selected = run.Endpoint.HandlerOf(context.HandlerMethod, context.HttpContext.Request.Method);
        if (selected != run.Handler)
        {
            await run.SwitchTo(selected);
        }
    }

    public async Task OnPageHandlerExecutionAsync(
        PageHandlerExecutingContext context,
        PageHandlerExecutionDelegate next
    )
    {
        if (RunOf(context) is not { Handler.UsesFilter: true } run)
        {
            await next();
            return;
        }

        await run.BeforeHandler(new Arguments(context.HandlerArguments, context.HandlerInstance));
        var executed = await next();
        if (executed.Exception is null || executed.ExceptionHandled)
        {
            await run.AfterHandler(executed.Result is null or PageResult ? context.HandlerInstance : executed.Result);
        }
    }

    // This runs before the app's exception filters, one of which might turn every exception into a 500.
    public void OnException(ExceptionContext context)
    {
        if (
            GuardFailure.Behind(context.Exception) is { } failure
            && GuardRun.Of(context.HttpContext) is { } run
            && context.HttpContext.Response.CanBeReplaced()
        )
        {
            run.GuardFailure = failure;
            context.ExceptionHandled = true;
            context.Result = new EmptyResult();
        }
    }

    private static GuardRun? RunOf(FilterContext context)
    {
        if (GuardRun.Of(context.HttpContext) is { } run)
        {
            return run;
        }

        var hasGuards = context.ActionDescriptor.EndpointMetadata.Any(item => item is EndpointGuardAttribute);
        return hasGuards ? GuardRun.Required(context.HttpContext) : null;
    }
}
