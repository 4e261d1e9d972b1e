using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Charter.Analyzers;

/// <summary>Warns a project that references a library which runs a context's queries or writes past EF Core.</summary>
internal static class UnguardedLibraries
{
    private const string Guards = "Charter.EntityFrameworkCore";

    private static readonly string[] Libraries =
    [
        "linq2db.EntityFrameworkCore",
        "EFCore.BulkExtensions",
        "Z.EntityFramework.Extensions",
    ];

    public static DiagnosticDescriptor Descriptor { get; } =
        new(
            "CHR0710",
            "A library goes past the guards",
            "{0} writes its own SQL, so Guarded() does not hold for it. "
                + "Filter its queries with Permitted, and check what it writes "
                + "with Demand. Then add CHR0710 to NoWarn.",
            "Charter",
            DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            customTags: WellKnownDiagnosticTags.CompilationEnd
        );

    public static void Analyze(CompilationAnalysisContext context)
    {
        var referenced = context.Compilation.ReferencedAssemblyNames.Select(assembly => assembly.Name).ToList();
        if (!referenced.Contains(Guards))
        {
            return;
        }

        foreach (
            var library in Libraries.Where(library =>
                referenced.Exists(name => name.StartsWith(library, StringComparison.Ordinal))
            )
        )
        {
            context.ReportDiagnostic(Diagnostic.Create(Descriptor, Location.None, library));
        }
    }
}
