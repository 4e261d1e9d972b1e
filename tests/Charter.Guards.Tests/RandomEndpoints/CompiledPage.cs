using Microsoft.AspNetCore.Mvc.ApplicationParts;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Razor.Hosting;

namespace Charter.Guards.Tests.RandomEndpoints;

/// <summary>What the Razor compiler makes of a file that has only <c>@page</c> and <c>@model</c>.</summary>
public sealed class EmptyPage<TModel> : Page
{
    public TModel Model => (TModel)PageContext.ViewData.Model!;

    public override Task ExecuteAsync() => Task.CompletedTask;
}

/// <summary>Gives an app one such page.</summary>
internal sealed class CompiledPage(Type model, string route) : ApplicationPart, IRazorCompiledItemProvider
{
    public override string Name => "Pages";

    public IEnumerable<RazorCompiledItem> CompiledItems => [new Item(model, route)];

    private sealed class Item(Type model, string route) : RazorCompiledItem
    {
        public override string Identifier => "/Pages/Go.cshtml";

        public override string Kind => "mvc.1.0.razor-page";

        public override IReadOnlyList<object> Metadata =>
            [new RazorCompiledItemMetadataAttribute("RouteTemplate", $"/{route}")];

        public override Type Type => typeof(EmptyPage<>).MakeGenericType(model);
    }
}
