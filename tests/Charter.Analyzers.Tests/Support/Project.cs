using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace Charter.Analyzers.Tests.Support;

/// <summary>An app that references <see cref="Domain"/>, compiled in memory.</summary>
internal sealed class Project
{
    private static readonly AnalyzerFileReference Analyzer = new(BuildInfo.Analyzer, new Loader());

    private static readonly MetadataReference[] Platform =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path =>
                Path.GetFileNameWithoutExtension(path).Split('.')
                    is ["System", ..]
                        or ["Microsoft", "AspNetCore" or "Extensions", ..]
                        or ["Charter"]
                        or ["Charter", "Language" or "AspNetCore"]
            )
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly Dictionary<string, string> _settings = new() { ["build_property.RootNamespace"] = "App" };
    private readonly List<PolicyText> _files = [];

    public Project(string code, params MetadataReference[] libraries) =>
        Compilation = Compile(
            "Conferences.App",
            ["using Charter; using Charter.Tests.Conferences;\n" + code],
            [Domain.Reference, .. libraries]
        );

    private Project(Compilation compilation) => Compilation = compilation;

    public Compilation Compilation { get; }

    private AnalyzerOptions Options => new([.. _files], new Settings(_settings));

    public static CSharpCompilation Compile(string name, string[] sources, params MetadataReference[] libraries) =>
        CSharpCompilation.Create(
            name,
            sources
                .Append(
                    "global using System; global using System.Collections.Generic; global using System.Linq; "
                        + "global using System.Threading.Tasks;"
                )
                .Select(source => CSharpSyntaxTree.ParseText(source)),
            [.. Platform, .. libraries],
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );

    public static byte[] Emit(Compilation compilation)
    {
        using var image = new MemoryStream();
        Assert.Empty(
            compilation
                .Emit(image)
                .Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
                .Select(Describe)
        );
        return image.ToArray();
    }

    /// <summary>
    /// A project that statements make, which can use an <c>access</c>, a <c>talk</c> and a <c>name</c> that is no
    /// constant.
    /// </summary>
    public static Project Running(string statements, params MetadataReference[] libraries) =>
        new(
            $"public static class Startup {{ public static void Run(Access access, Talk talk, "
                + $"string name) {{ {statements} }} }}",
            libraries
        );

    public static string Describe(Diagnostic diagnostic) =>
        $"{diagnostic.Id}: {diagnostic.GetMessage(CultureInfo.InvariantCulture)}";

    /// <summary>The same code without any files or settings.</summary>
    public Project Afresh() => new(Compilation);

    public Project WithPolicy(string text, string path = "/app/app.charter", string policy = "")
    {
        _files.Add(new PolicyText(path, text, policy));
        return this;
    }

    public Project With(string property, string value)
    {
        _settings["build_property." + property] = value;
        return this;
    }

    /// <summary>What the analyzer reports, in the order of the source. The C# itself must compile.</summary>
    public async Task<List<Diagnostic>> Analyze()
    {
        ImmutableArray<DiagnosticAnalyzer> analyzers = [Assert.Single(Analyzer.GetAnalyzers(LanguageNames.CSharp))];
        var all = await Compilation.WithAnalyzers(analyzers, Options).GetAllDiagnosticsAsync();
        var ofCSharp = all.ToLookup(diagnostic => diagnostic.Id.StartsWith("CS", StringComparison.Ordinal));
        Assert.Empty(
            ofCSharp[true].Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Select(Describe)
        );
        return [.. ofCSharp[false].OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
    }

    /// <summary>The compilation with what the generator adds, which must compile.</summary>
    public Compilation Generate()
    {
        CSharpGeneratorDriver
            .Create(Analyzer.GetGenerators(LanguageNames.CSharp), _files, optionsProvider: new Settings(_settings))
            .RunGeneratorsAndUpdateCompilation(Compilation, out var result, out var faults);
        Assert.Empty(
            faults
                .Concat(result.GetDiagnostics())
                .Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
                .Select(Describe)
        );
        return result;
    }

    private sealed class PolicyText(string path, string text, string policy) : AdditionalText
    {
        public override string Path => path;

        public string Policy => policy;

        public override SourceText GetText(CancellationToken cancellationToken = default) => SourceText.From(text);
    }

    private sealed class Settings(Dictionary<string, string> global) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions => new Values(global);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => new Values([]);

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) =>
            new Values(new() { ["build_metadata.AdditionalFiles.Policy"] = ((PolicyText)textFile).Policy });
    }

    private sealed class Values(Dictionary<string, string> values) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) =>
            values.TryGetValue(key, out value);
    }

    private sealed class Loader : AssemblyLoadContext, IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath) =>
            LoadFromAssemblyPath(Path.Combine(Path.GetDirectoryName(fullPath)!, "Charter.Language.dll"));

        public Assembly LoadFromPath(string fullPath) => LoadFromAssemblyPath(fullPath);
    }
}
