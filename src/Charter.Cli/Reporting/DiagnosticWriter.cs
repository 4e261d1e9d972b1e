using System.Text.Encodings.Web;
using System.Text.Json;

namespace Charter.Cli.Reporting;

/// <summary>Prints diagnostics for people, in the form that compilers use, or as JSON for programs.</summary>
internal static class DiagnosticWriter
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    public static void WriteText(Channel channel, IEnumerable<PolicyDiagnostic> diagnostics, bool showSource = true)
    {
        foreach (var diagnostic in diagnostics)
        {
            var label = $"{SeverityOf(diagnostic)} {diagnostic.Code}";
            var text = (showSource ? diagnostic.ToString() : diagnostic.Headline).Split(label, 2);
            channel.Line(
                string.Join(channel.Paint(label, diagnostic.IsError ? Colour.Red : Colour.Yellow), text)
                    .ReplaceLineEndings()
            );
        }
    }

    public static void WriteJson(Channel channel, IReadOnlyCollection<PolicyDiagnostic> diagnostics)
    {
        var report = new
        {
            Errors = diagnostics.Count(diagnostic => diagnostic.IsError),
            Warnings = diagnostics.Count(diagnostic => !diagnostic.IsError),
            Diagnostics = diagnostics.Select(diagnostic => new
            {
                diagnostic.File,
                diagnostic.Line,
                diagnostic.Column,
                Severity = SeverityOf(diagnostic),
                diagnostic.Code,
                diagnostic.Message,
                diagnostic.Suggestion,
            }),
        };
        channel.Line(JsonSerializer.Serialize(report, Json));
    }

    /// <summary>"1 error", "2 errors".</summary>
    public static string Count(int number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";

    private static string SeverityOf(PolicyDiagnostic diagnostic) => diagnostic.IsError ? "error" : "warning";
}
