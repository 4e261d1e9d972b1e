using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Microsoft.CodeAnalysis;

namespace Charter.Analyzers.Policies;

/// <summary>Reads the policy files that the build hands to the compiler.</summary>
internal static class PolicyFiles
{
    private const int Utf8 = 65001;
    private const int Utf16 = 1200;
    private const int Utf16BigEndian = 1201;

    public static bool IsPolicy(AdditionalText file) =>
        file.Path.EndsWith(".charter", StringComparison.OrdinalIgnoreCase);

    /// <summary>The file as the app will read it, or null after an error.</summary>
    public static SourceFile? Read(AdditionalText file, DiagnosticBag diagnostics, CancellationToken cancellation)
    {
        // The compiler guesses at a code page where Charter refuses to, and takes UTF-16 without a mark for UTF-8.
        var source = file.GetText(cancellation);
        return
            source?.Encoding?.CodePage is null or Utf8 or Utf16 or Utf16BigEndian
            && source?.ToString() is { } text
            && text.IndexOfAny(['\0', '\uFFFD']) < 0
            ? SourceReader.FromText(file.Path, text, diagnostics)
            : SourceReader.Read(file.Path, diagnostics);
    }

    /// <summary>The declarations of the files, as far as they parse.</summary>
    public static PolicySyntax ParseDeclarations(IEnumerable<SourceFile> sources)
    {
        var syntax = new PolicySyntax();
        foreach (var source in sources)
        {
            Parser.Parse(source, syntax, new DiagnosticBag { IsTrial = true });
        }

        return syntax;
    }
}
