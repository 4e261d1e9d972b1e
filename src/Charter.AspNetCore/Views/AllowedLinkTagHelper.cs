using System.Net;
using System.Text.Encodings.Web;
using Charter.Views;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Charter;

/// <summary>Shows a link, a form or a submit button only when the endpoint behind it would let the user in.</summary>
[HtmlTargetElement("a", Attributes = Marker)]
[HtmlTargetElement("form", Attributes = Marker)]
[HtmlTargetElement("button", Attributes = Marker)]
public sealed class AllowedLinkTagHelper : TagHelper
{
    private const string Marker = "when-allowed";

    /// <summary>After the tag helpers that write the URL.</summary>
    public override int Order => 1000;

    /// <summary>The record that the link names, if it is at hand. It saves loading it.</summary>
    [HtmlAttributeName("when-allowed-on")]
    public object? On { get; set; }

    /// <summary>Set by Razor.</summary>
    [ViewContext]
    [HtmlAttributeNotBound]
    public ViewContext ViewContext { get; set; } = null!;

    /// <inheritdoc/>
    public override async Task ProcessAsync(TagHelperContext context, TagHelperOutput output)
    {
        output.Attributes.RemoveAll(Marker);
        var (url, method) = context.TagName.ToLowerInvariant() switch
        {
            "a" => (Text(output, "href"), HttpMethods.Get),
            "form" => (Text(output, "action") ?? "", Text(output, "method") ?? HttpMethods.Get),
            _ => (Text(output, "formaction"), Text(output, "formmethod") ?? HttpMethods.Post),
        };
        if (url is null)
        {
            throw new InvalidOperationException(
                $"This <{context.TagName} when-allowed> has no target of its own. "
                    + "Give it one, or put when-allowed on its form."
            );
        }

        await Outcome.Show(
            ViewContext,
            output,
            await ViewContext.HttpContext.CanVisitAsync(url, method is "" ? HttpMethods.Get : method, On)
        );
    }

    private static string? Text(TagHelperOutput output, string name)
    {
        var value = output.Attributes[name]?.Value;
        if (value is not IHtmlContent html)
        {
            return value?.ToString();
        }

        using var writer = new StringWriter();
        html.WriteTo(writer, HtmlEncoder.Default);
        return WebUtility.HtmlDecode(writer.ToString());
    }
}
