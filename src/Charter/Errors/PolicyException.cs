namespace Charter;

/// <summary>A policy has errors. It carries all of them.</summary>
public sealed class PolicyException : Exception
{
    internal PolicyException(IReadOnlyList<PolicyDiagnostic> diagnostics)
        : base(
            $"The policy has {(diagnostics.Count(d => d.IsError) is var count && count == 1 ? "an error" : $"{count} errors")}:\n{string.Join('\n', diagnostics)}"
        ) => Diagnostics = diagnostics;

    /// <summary>The errors and warnings, in the order of the source.</summary>
    public IReadOnlyList<PolicyDiagnostic> Diagnostics { get; }
}
