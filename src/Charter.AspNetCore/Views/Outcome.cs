using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Charter.Views;

/// <summary>Whether the latest conditional element was shown, for the <c>otherwise</c> after it.</summary>
internal static class Outcome
{
    public static async Task Show(ViewContext view, TagHelperOutput output, bool allowed)
    {
        if (allowed)
        {
            // The content runs first, so that conditions inside it do not have the last word.
            await output.GetChildContentAsync();
        }
        else
        {
            output.SuppressOutput();
        }

        view.HttpContext.Items[typeof(Outcome)] = allowed;
    }

    public static bool? Take(ViewContext view) =>
        view.HttpContext.Items.Remove(typeof(Outcome), out var allowed) ? (bool?)allowed : null;
}
