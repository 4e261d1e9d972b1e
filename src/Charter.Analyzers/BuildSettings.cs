using Microsoft.CodeAnalysis.Diagnostics;

namespace Charter.Analyzers;

/// <summary>Reads the MSBuild properties that Charter.props passes to the compiler.</summary>
internal static class BuildSettings
{
    public static string? Property(this AnalyzerConfigOptionsProvider settings, string name) =>
        settings.GlobalOptions.TryGetValue("build_property." + name, out var value) && value.Length > 0 ? value : null;

    public static bool? Flag(this AnalyzerConfigOptionsProvider settings, string name) =>
        bool.TryParse(settings.Property(name), out var flag) ? flag : null;
}
