using System.Globalization;
using System.Reflection;
using Charter.Docs.Tests.Pages;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Charter.Docs.Tests.Examples;

/// <summary>Compiles the C# examples of some pages, all at once, and loads their policies.</summary>
internal static class ExampleCheck
{
    /// <summary>Blocks that are neither C# nor policy. Any other mark, or none, could hide an example from the check.</summary>
    private static readonly string[] OtherLanguages =
    [
        "sh",
        "console",
        "text",
        "json",
        "xml",
        "yaml",
        "ruby",
        "sql",
        "mermaid",
        "dot",
        "diff",
        "cshtml",
        "razor",
    ];

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Select(file => MetadataReference.CreateFromFile(file)),
    ];

    public static async Task<List<string>> FaultsAsync(IEnumerable<Page> pages)
    {
        // Each example's namespace lies inside that of the one before, so it sees the page's earlier types and may declare them anew.
        var examples = pages
            .SelectMany(
                (page, number) =>
                    page.Examples.Select(
                        (example, index) =>
                            (
                                Example: example,
                                Namespace: $"Page{number}{string.Concat(Enumerable.Repeat(".Next", index))}"
                            )
                    )
            )
            .ToList();
        var code = examples.Where(each => each.Example.Language == "csharp").ToList();
        List<string> faults =
        [
            .. examples
                .Select(each => each.Example)
                .Where(example =>
                    example.Language is not ("csharp" or "charter") && !OtherLanguages.Contains(example.Language)
                )
                .Select(example =>
                    $"{example.Page}({example.Line}): cannot check a block that is marked '{example.Language}'. Mark it csharp, charter or text."
                ),
        ];

        var compilation = CSharpCompilation.Create(
            $"Examples{Guid.NewGuid():N}",
            [
                CSharpSyntaxTree.ParseText(ExampleSource.Usings),
                .. code.Select(each => ExampleSource.Wrap(each.Example, each.Namespace)),
            ],
            References,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );
        using var image = new MemoryStream();
        var result = compilation.Emit(image);
        faults.AddRange(
            result
                .Diagnostics.Where(IsFault)
                .Select(diagnostic =>
                    CSharpDiagnosticFormatter.Instance.Format(diagnostic, CultureInfo.InvariantCulture)
                )
        );

        var types = result.Success ? Assembly.Load(image.ToArray()).GetExportedTypes() : [];
        foreach (var (example, name) in examples.Where(each => each.Example.Language == "charter"))
        {
            faults.AddRange(
                PolicyExample.Faults(
                    example,
                    types.Where(type => $"{name}.".StartsWith($"{type.Namespace}.", StringComparison.Ordinal))
                )
            );
        }

        foreach (var (example, name) in code.Where(each => result.Success && BuildsPolicyByItself(each.Example)))
        {
            var type = types.Single(type => type.FullName == $"{name}.{ExampleSource.ClassName}");
            if (
                await Record.ExceptionAsync(() =>
                    (Task)type.GetMethod(ExampleSource.MethodName)!.Invoke(Activator.CreateInstance(type), null)!
                ) is
                { } error
            )
            {
                faults.Add($"{example.Page}({example.Line}): {error.Message}");
            }
        }

        return faults;
    }

    // An example may leave a variable unused, and may name an assembly of an older runtime through a library.
    private static bool IsFault(Diagnostic diagnostic) =>
        diagnostic.Severity >= DiagnosticSeverity.Warning
        && diagnostic.Id is not ("CS0219" or "CS8321" or "CS1701" or "CS1702");

    private static bool BuildsPolicyByItself(Example example) =>
        example.Text.Contains("Policy.For<", StringComparison.Ordinal)
        && example.Text.TrimEnd().EndsWith(".Build();", StringComparison.Ordinal)
        && !example.Text.Contains("AddFile", StringComparison.Ordinal);
}
