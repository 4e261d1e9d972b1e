using Charter.Endpoints;
using Charter.Refusals;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Charter.Guards;

/// <summary>Runs the parts of guards that need a handler's arguments or result, inside all of the app's own filters.</summary>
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
        if (
            GuardRun.Of(context.HttpContext) is { } run
            && run.Endpoint.HandlerOf(context.HandlerMethod, context.HttpContext.Request.Method) != run.Handler
        )
        {
            await run.SwitchTo(run.Endpoint.HandlerOf(context.HandlerMethod, context.HttpContext.Request.Method));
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
        if (await next() is var executed && (executed.Exception is null || executed.ExceptionHandled))
        {
            await run.AfterHandler(executed.Result is null or PageResult ? context.HandlerInstance : executed.Result);
        }
    }

    // This runs before the app's exception filters, one of which might turn every exception into a 500.
    public void OnException(ExceptionContext context)
    {
        if (
            GuardFailure.Behind(context.Exception) is { } stop
            && GuardRun.Of(context.HttpContext) is { } run
            && Responder.CanReplace(context.HttpContext.Response)
        )
        {
            (run.GuardFailure, context.ExceptionHandled, context.Result) = (stop, true, new EmptyResult());
        }
    }

    private static GuardRun? RunOf(FilterContext context) =>
        GuardRun.Of(context.HttpContext)
        ?? (
            context.ActionDescriptor.EndpointMetadata.Any(item => item is EndpointGuardAttribute)
                ? GuardRun.Required(context.HttpContext)
                : null
        );
}
