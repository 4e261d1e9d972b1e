using System.Collections.Immutable;
using System.Text.RegularExpressions;
using Charter.Language.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace Charter.Analyzers;

/// <summary>Charter's diagnostics in the compiler's terms.</summary>
internal static class Descriptors
{
    /// <summary>The language's warnings have the codes from this one up.</summary>
    private const string FirstWarning = "CHR0600";

    private static readonly Dictionary<string, DiagnosticDescriptor> OfPolicies = typeof(Codes)
        .GetFields()
        .Select(code =>
            Describe(
                (string)code.GetRawConstantValue(),
                Regex.Replace(code.Name, "(?<=.)[A-Z]", capital => " " + capital.Value.ToLowerInvariant())
            )
        )
        .ToDictionary(descriptor => descriptor.Id);

    public static DiagnosticDescriptor UnmentionedPrivilege { get; } =
        Describe("CHR0701", "The policy never mentions a privilege");

    public static DiagnosticDescriptor GuardBeforeSupplier { get; } =
        Describe("CHR0702", "A guard runs before its record is supplied");

    public static DiagnosticDescriptor GuardNotEnforced { get; } = Describe("CHR0703", "Nothing enforces a guard");

    public static ImmutableArray<DiagnosticDescriptor> All =>
        [
            .. OfPolicies.Values,
            UnmentionedPrivilege,
            GuardBeforeSupplier,
            GuardNotEnforced,
            UnguardedLibraries.Descriptor,
        ];

    public static Diagnostic ToCompiler(PolicyDiagnostic diagnostic)
    {
        var (file, start, length) = diagnostic.Location;
        LinePosition At(int offset)
        {
            var (line, column) = file.PositionOf(offset);
            return new LinePosition(line - 1, column - 1);
        }
        return Diagnostic.Create(
            OfPolicies[diagnostic.Code],
            Location.Create(
                file.Path,
                new TextSpan(start, length),
                new LinePositionSpan(At(start), At(start + length))
            ),
            $"{diagnostic.Message} {diagnostic.Suggestion}".TrimEnd()
        );
    }

    private static DiagnosticDescriptor Describe(string code, string title) =>
        new(
            code,
            title,
            "{0}",
            "Charter",
            string.CompareOrdinal(code, FirstWarning) < 0 ? DiagnosticSeverity.Error : DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            customTags: WellKnownDiagnosticTags.CompilationEnd
        );
}
