using Charter.Views;
using Microsoft.AspNetCore.Mvc.Rendering;
using Microsoft.AspNetCore.Mvc.ViewFeatures;
using Microsoft.AspNetCore.Razor.TagHelpers;

namespace Charter;

/// <summary>
/// Shows its content to users who have a privilege, a role, or both. Content that is not shown does not run.
/// </summary>
[HtmlTargetElement("when-allowed")]
public sealed class WhenAllowedTagHelper : TagHelper
{
    /// <summary>The privilege, or several with commas between them, of which one is enough.</summary>
    public string? Privilege { get; set; }

    /// <summary>
    /// A record, the name of a context, or a <see cref="Type"/> for the question whether any record could qualify. Null
    /// shows nothing.
    /// </summary>
    public object? On { get; set; }

    /// <summary>
    /// With a <see cref="Type"/> in <see cref="On"/>: only records of this parent count. Null shows nothing.
    /// </summary>
    public object? Parent { get; set; }

    /// <summary>
    /// A context over the class of <see cref="On"/>, whose rules then decide in place of that class's.
    /// </summary>
    public string? Context { get; set; }

    /// <summary>The role, or several with commas between them, of which one is enough.</summary>
    public string? Role { get; set; }

    /// <summary>Set by Razor.</summary>
    [ViewContext]
    [HtmlAttributeNotBound]
    public ViewContext ViewContext { get; set; } = null!;

    /// <inheritdoc/>
    public override async Task ProcessAsync(TagHelperContext context, TagHelperOutput output)
    {
        var byPrivilege = context.AllAttributes.ContainsName("privilege");
        var byRole = context.AllAttributes.ContainsName("role");
        if (!(byPrivilege || byRole) || byPrivilege != context.AllAttributes.ContainsName("on"))
        {
            throw new InvalidOperationException("<when-allowed> needs 'privilege' together with 'on', or 'role'.");
        }

        var inParent = context.AllAttributes.ContainsName("parent");
        if (inParent && On is not Type)
        {
            throw new InvalidOperationException("<when-allowed> takes 'parent' only with a type in 'on'.");
        }

        var access = await ViewContext.HttpContext.GetAccessAsync();
        if (context.AllAttributes.ContainsName("context"))
        {
            access = access.In(Context ?? "");
        }

        output.TagName = null;
        var allowed =
            (!byRole || access.HasAnyRole(Split(Role)))
            && (!inParent || Parent is not null)
            && (!byPrivilege || await Can(access));
        await Outcome.Show(ViewContext, output, allowed);
    }

    private static string[] Split(string? names) =>
        names?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];

    private async ValueTask<bool> Can(Access access)
    {
        if (On is null)
        {
            return false;
        }

        var cancellation = ViewContext.HttpContext.RequestAborted;
        foreach (var privilege in Split(Privilege))
        {
            var allowed = On switch
            {
                Type type when Parent is not null => await access.CanSomeIn(
                    privilege,
                    type,
                    Parent,
                    null,
                    async: true,
                    cancellation
                ),
                Type type => await access.CanSome(privilege, type, async: true, cancellation),
                _ => await access.CanAsync(privilege, On, cancellation),
            };
            if (allowed)
            {
                return true;
            }
        }

        return false;
    }
}
