using System.Globalization;
using System.Reflection;
using Charter.Docs.Tests.Pages;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Charter.Docs.Tests.Examples;

/// <summary>Compiles the C# examples of some pages, all at once, and loads their policies.</summary>
internal static class ExampleCheck
{
    /// <summary>
    /// Blocks that are neither C# nor policy. Any other mark, or none, could hide an example from the check.
    /// </summary>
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
        var examples = pages.SelectMany(InNamespaces).ToList();
        var code = examples.FindAll(each => each.Example.Language == "csharp");
        List<string> faults = [.. examples.SelectMany(each => MarkFaults(each.Example))];

        faults.AddRange(code.SelectMany(each => EditionFaults(each.Example)));

        var types = Compile(code, faults);
        foreach (var (example, name) in examples.Where(each => each.Example.Language == "charter"))
        {
            var visible = types.Where(type => $"{name}.".StartsWith($"{type.Namespace}.", StringComparison.Ordinal));
            faults.AddRange(PolicyExample.Faults(example, visible));
        }

        foreach (var (example, name) in code.Where(each => types.Length > 0 && BuildsPolicyByItself(each.Example)))
        {
            var type = types.Single(type => type.FullName == $"{name}.{ExampleSource.ClassName}");
            var method = type.GetMethod(ExampleSource.MethodName)!;
            var error = await Record.ExceptionAsync(() => (Task)method.Invoke(Activator.CreateInstance(type), null)!);
            if (error is not null)
            {
                faults.Add($"{example.Page}({example.Line}): {error.Message}");
            }
        }

        return faults;
    }

    // Each example's namespace lies inside that of the one before, so it sees the page's earlier types and may declare
    // them anew.
    private static IEnumerable<(Example Example, string Namespace)> InNamespaces(Page page, int number)
    {
        var name = $"Page{number}";
        foreach (var example in page.Examples)
        {
            yield return (example, name);
            name += ".Next";
        }
    }

    private static IEnumerable<string> MarkFaults(Example example)
    {
        if (example.Language is not ("csharp" or "charter") && !OtherLanguages.Contains(example.Language))
        {
            yield return $"{example.Page}({example.Line}): cannot check a block that is marked '{example.Language}'. "
                + "Mark it csharp, charter or text.";
        }
    }

    // A policy that is read from a file names its edition there.
    private static IEnumerable<string> EditionFaults(Example example)
    {
        var namesEdition =
            example.Text.Contains(".Edition(2)", StringComparison.Ordinal)
            || example.Text.Contains("edition 2", StringComparison.Ordinal);
        if (BuildsPolicyByItself(example) && !namesEdition)
        {
            yield return $"{example.Page}({example.Line}): this builds a policy in edition 1. Add .Edition(2).";
        }
    }

    /// <summary>The types of the examples, or none if they do not compile.</summary>
    private static Type[] Compile(List<(Example Example, string Namespace)> code, List<string> faults)
    {
        var trees = code.Select(each => ExampleSource.Wrap(each.Example, each.Namespace))
            .Prepend(CSharpSyntaxTree.ParseText(ExampleSource.Usings));
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions: NullableContextOptions.Enable
        );
        using var image = new MemoryStream();
        var result = CSharpCompilation.Create($"Examples{Guid.NewGuid():N}", trees, References, options).Emit(image);
        foreach (var diagnostic in result.Diagnostics.Where(IsFault))
        {
            faults.Add(CSharpDiagnosticFormatter.Instance.Format(diagnostic, CultureInfo.InvariantCulture));
        }

        return result.Success ? Assembly.Load(image.ToArray()).GetExportedTypes() : [];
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
