using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Charter.Guards;

/// <summary>Tells a page's guards that the app has Charter. The model of a page, unlike a controller's, does not show the global filters.</summary>
internal sealed class PageFilterMark : IPageApplicationModelProvider
{
    public int Order => 0;

    public static bool IsIn(IDictionary<object, object?> properties) => properties.ContainsKey(typeof(PageFilterMark));

    public void OnProvidersExecuting(PageApplicationModelProviderContext context) { }

    public void OnProvidersExecuted(PageApplicationModelProviderContext context)
    {
        // A handler's model does not know its page.
        foreach (
            var properties in context
                .PageApplicationModel.HandlerMethods.Select(handler => handler.Properties)
                .Append(context.PageApplicationModel.Properties)
        )
        {
            properties[typeof(PageFilterMark)] = true;
        }
    }
}
