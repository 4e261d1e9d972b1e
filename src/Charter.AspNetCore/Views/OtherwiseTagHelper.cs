using Charter.Views;
using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Charter;

/// <summary>Shows its content when the <c>when-allowed</c> element, link or form before it was not shown.</summary>
[HtmlTargetElement("otherwise")]
public sealed class OtherwiseTagHelper : TagHelper
{
    /// <summary>Set by Razor.</summary>
    [ViewContext]
    [HtmlAttributeNotBound]
    public ViewContext ViewContext { get; set; } = null!;

    /// <inheritdoc/>
    public override void Process(TagHelperContext context, TagHelperOutput output)
    {
        output.TagName = null;
        var wasShown = Outcome.Take(ViewContext)
            ?? throw new InvalidOperationException(
                "<otherwise> must follow a <when-allowed> element, or a link or form with the when-allowed attribute."
            );
        if (wasShown)
        {
            output.SuppressOutput();
        }
    }
}
