using System.Security.Cryptography;
using System.Text;
using Charter.Reloads;
using Charter.Users;
using Microsoft.AspNetCore.Diagnostics;
using Microsoft.Extensions.Hosting;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Rendering;

/// <summary>The frame round every page. A page is one response: it asks for nothing else, from any host.</summary>
internal static class Layout
{
    private static readonly Html Style = Embedded("explorer.css");
    private static readonly Html Script = Embedded("explorer.js");
    private static readonly string ContentPolicy =
        $"default-src 'none'; style-src '{Hash(Style)}'; script-src '{Hash(Script)}'; img-src data:; form-action "
        + "'self'; base-uri 'none'; frame-ancestors 'none'";

    public static async Task Send(ExplorerRequest request)
    {
        var content = await request.Page.Render(request);
        var response = request.Http.Response;
        request.Http.Features.Get<IStatusCodePagesFeature>()?.Enabled = false;
        response.ContentType = "text/html; charset=utf-8";
        response.Headers.ContentSecurityPolicy = ContentPolicy;
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        await response.WriteAsync(Frame(request, content).ToString(), request.Http.RequestAborted);
    }

    private static Html Frame(ExplorerRequest request, Html content)
    {
        var menu = ExplorerPage.All.Where(page => page.Under is null).Select(page => Entry(request, page));
        var home = request.Http.Request.PathBase.ToUriComponent();
        var app = request.Service<IHostEnvironment>().ApplicationName;
        return Of(
            $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
            <meta name="robots" content="noindex">
            <title>{request.Page.Title} · Charter</title><link rel="icon" href="data:,">
            <style>{Style}</style>
            </head>
            <body>
            <a class="skip" href="#content">Skip to the content</a>
            <header>
            <span class="brand">Charter</span>
            <nav aria-label="Explorer">{menu}</nav>
            <p><a href="{home}/">{app}</a> · policy <code id="version">{request.Policy.Version}</code></p>
            </header>
            <main id="content" tabindex="-1">{Alerts(request)}{content}</main>
            <script>{Script}</script>
            </body>
            </html>
            """
        );
    }

    private static Html Entry(ExplorerRequest request, ExplorerPage page)
    {
        var current = (request.Page.Under ?? request.Page.Slug) == page.Slug ? "page" : "false";
        return Of($"""<a href="{request.Url(page.Slug)}" aria-current="{current}">{page.Title}</a>""");
    }

    private static IEnumerable<Html> Alerts(ExplorerRequest request)
    {
        if (request.Service<PolicySource>().LastError is { } error)
        {
            yield return Of(
                $"""
                <div class="alert bad" id="reload-error" role="alert"><strong>The last reload failed.</strong>
                The policy shown here stays in force.<pre tabindex="0">{error.Message}</pre></div>
                """
            );
        }

        if (request.Service<PolicyHost>().ChecksAreOff)
        {
            yield return Of(
                $"""
                <div class="alert bad"><strong>Checks are off.</strong>
                With DisableChecks, the app allows everybody everything, whatever these pages say.</div>
                """
            );
        }

        if (request.Policy.Warnings is { Count: > 0 } warnings)
        {
            yield return Of(
                $"""
                <details class="alert"><summary>The policy has {Parts.Count(warnings.Count, "warning")}</summary>
                <pre tabindex="0">{string.Join('\n', warnings)}</pre></details>
                """
            );
        }
    }

    private static string Hash(Html html) =>
        $"sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(html.ToString())))}";
}
