using System.Collections;
using Charter.Reflection;
using Microsoft.AspNetCore.Http.HttpResults;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Infrastructure;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace Charter.Guards;

/// <summary>What a handler returned, or the model of a page that is about to render.</summary>
internal sealed class HandlerResult(object? returned)
{
    public object? Returned { get; private set; } = returned;

    public bool IsSuccess =>
        Inner switch
        {
            IStatusCodeHttpResult { StatusCode: >= 300 }
            or IStatusCodeActionResult { StatusCode: >= 300 }
            or ObjectResult { Value: ProblemDetails } => false,
            _ => true,
        };

    private object? Inner
    {
        get
        {
            // MVC wraps an IResult in a type of its own that is not public.
            var inner =
                Returned is IActionResult
                && Returned.GetType().GetProperty("Result")?.GetValue(Returned) is IResult wrapped
                    ? wrapped
                    : Returned;
            while (inner is INestedHttpResult nested)
            {
                inner = nested.Result;
            }

            return inner;
        }
    }

    /// <summary>
    /// What will be sent or shown. A query is run here, once, so that the rows that are checked are the rows that are
    /// sent.
    /// </summary>
    public IEnumerable<object?> Values() =>
        Inner switch
        {
            ObjectResult result => Materialize(result.Value, list => result.Value = list),
            JsonResult result => Materialize(result.Value, list => result.Value = list),
            ViewResult result => Shown(result.ViewData),
            PartialViewResult result => Shown(result.ViewData),
            ViewComponentResult result => [result.Arguments],
            PageModel page => [page, .. page.ViewData?.Values ?? []],
            IValueHttpResult result => [result.Value],
            IStatusCodeHttpResult
            and not IContentTypeHttpResult
            or StatusCodeResult
            or EmptyResult
            or IKeepTempDataResult
            or LocalRedirectResult
            or ChallengeResult
            or ForbidResult => [],
            RedirectHttpResult
            or RedirectToRouteHttpResult
            or EmptyHttpResult
            or ChallengeHttpResult
            or ForbidHttpResult => [],
            IResult or IActionResult => [Inner],
            _ => Materialize(Returned, list => Returned = list),
        };

    private static IEnumerable<object?> Shown(ViewDataDictionary? data) =>
        data is null ? [] : [data.Model, .. data.Values];

    private static IEnumerable<object?> Materialize(object? value, Action<object?> replace)
    {
        if (
            value is IEnumerable
            && RecordSearch.IsLazy(value)
            && ClrType.Of(value.GetType()).Element is ClrType element
        )
        {
            value = Activator.CreateInstance(typeof(List<>).MakeGenericType(element.Type), value);
            replace(value);
        }

        return [value];
    }
}
