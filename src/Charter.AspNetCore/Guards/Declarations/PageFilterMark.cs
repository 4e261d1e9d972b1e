using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Charter.Guards;

/// <summary>
/// Tells a page's guards that the app has Charter. The model of a page, unlike a controller's, does not show the global
/// filters.
/// </summary>
internal sealed class PageFilterMark : IPageApplicationModelProvider
{
    public int Order => 0;

    public static bool IsIn(IDictionary<object, object?> properties) => properties.ContainsKey(typeof(PageFilterMark));

    public void OnProvidersExecuting(PageApplicationModelProviderContext context) { }

    public void OnProvidersExecuted(PageApplicationModelProviderContext context)
    {
        var page = context.PageApplicationModel;
        page.Properties[typeof(PageFilterMark)] = true;

        // A handler's model does not know its page.
        foreach (var handler in page.HandlerMethods)
        {
            handler.Properties[typeof(PageFilterMark)] = true;
        }
    }
}
