using Charter.Analyzers.Symbols;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Charter.Analyzers.Policies;

/// <summary>What binding a project's policy files against its types came to.</summary>
/// <param name="Diagnostics">What is wrong in the files, whatever the running app adds.</param>
/// <param name="Privileges">Each privilege's spelling by its key. Null when there may be more than can be seen.</param>
internal sealed record ProjectPolicy(
    IReadOnlyList<PolicyDiagnostic> Diagnostics,
    IReadOnlyDictionary<string, string>? Privileges
)
{
    public static ProjectPolicy Bind(
        Compilation compilation,
        AnalyzerOptions options,
        BuilderCalls calls,
        CancellationToken cancellation
    )
    {
        var settings = options.AnalyzerConfigOptionsProvider;
        var files = options
            .AdditionalFiles.Where(PolicyFiles.IsPolicy)
            .OrderBy(file => file.Path, StringComparer.Ordinal)
            .ToList();
        var code = new CodePart(
            calls,
            files.Select(file => file.Path),
            settings.Flag("CharterPolicyIsPartial") == true
        );
        var policies = files
            .GroupBy(file =>
                settings.GetOptions(file).TryGetValue("build_metadata.AdditionalFiles.Policy", out var name) ? name : ""
            )
            .ToList();

        // Of several policies, nothing tells which one a call in C# starts.
        var user = policies.Count == 1 && calls.Users is [var only] ? only : null;
        List<PolicyDiagnostic> found = [];
        Dictionary<string, string> privileges = [];
        foreach (var policy in policies)
        {
            var diagnostics = new DiagnosticBag();
            var sources = policy
                .Select(file => PolicyFiles.Read(file, diagnostics, cancellation))
                .OfType<SourceFile>()
                .ToList();
            if (!diagnostics.HasErrors)
            {
                var types = new RoslynTypeSystem(
                    compilation,
                    user,
                    [.. PolicyFiles.ParseDeclarations(sources).UserTypes.Select(name => name.Text)],
                    code.Types,
                    calls.Assemblies
                );
                var fromCode = code.ToSyntax(types);
                if (policies.Count == 1 && calls.Edition is { } edition)
                {
                    fromCode.Editions.Add(edition);
                }

                var model = PolicyCompiler.Compile(sources, types, diagnostics, fromCode);
                foreach (var privilege in model.Privileges.Names)
                {
                    privileges[privilege.Key] = privilege.Value;
                }
            }

            found.AddRange(
                diagnostics.ToList().Where(diagnostic => diagnostic.File.Length > 0 && !code.MayResolve(diagnostic))
            );
        }

        return new ProjectPolicy(
            found,
            policies.Count == 0 || code.IsOpen(Part.Privilege) || found.Exists(diagnostic => diagnostic.IsError)
                ? null
                : privileges
        );
    }
}
