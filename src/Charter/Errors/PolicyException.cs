namespace Charter;

/// <summary>A policy has errors. It carries all of them.</summary>
public sealed class PolicyException : Exception
{
    internal PolicyException(IReadOnlyList<PolicyDiagnostic> diagnostics)
        : base(Describe(diagnostics)) => Diagnostics = diagnostics;

    /// <summary>The errors and warnings, in the order of the source.</summary>
    public IReadOnlyList<PolicyDiagnostic> Diagnostics { get; }

    private static string Describe(IReadOnlyList<PolicyDiagnostic> diagnostics)
    {
        var count = diagnostics.Count(diagnostic => diagnostic.IsError);
        var errors = count == 1 ? "an error" : $"{count} errors";
        return $"The policy has {errors}:\n{string.Join('\n', diagnostics)}";
    }
}
