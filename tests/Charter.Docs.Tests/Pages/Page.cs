using Markdig;
using Markdig.Extensions.AutoIdentifiers;
using Markdig.Renderers.Html;
using Markdig.Syntax;
using Markdig.Syntax.Inlines;

namespace Charter.Docs.Tests.Pages;

/// <summary>A block of code. <paramref name="Line"/> is that of its first line of text.</summary>
internal sealed record Example(string Page, int Line, string Language, string Text);

/// <summary>A Markdown file. <paramref name="name"/> is its path from the repository's root.</summary>
internal sealed class Page(string name, string text)
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder()
        .UsePipeTables()
        .UseAutoIdentifiers(AutoIdentifierOptions.GitHub)
        .Build();

    private readonly MarkdownDocument _document = Markdown.Parse(text, Pipeline);

    public string Name => name;

    public IEnumerable<Example> Examples =>
        _document
            .Descendants<CodeBlock>()
            .Select(block => new Example(
                name,
                block.Line + 2,
                (block as FencedCodeBlock)?.Info ?? "",
                block.Lines.ToString()
            ));

    public IEnumerable<string> Links => _document.Descendants<LinkInline>().Select(link => link.Url ?? "");

    public IEnumerable<string?> Anchors =>
        _document.Descendants<HeadingBlock>().Select(heading => heading.GetAttributes().Id);
}
