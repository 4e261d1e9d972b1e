namespace Charter.Cli;

/// <summary>What the tool tells a script. Each code keeps its meaning for good.</summary>
internal static class ExitCode
{
    public const int Fine = 0;

    /// <summary>Errors in the input, or something that the command was asked to find.</summary>
    public const int Findings = 1;

    public const int Usage = 2;

    /// <summary>The output is valid, but parts of it are left to write by hand.</summary>
    public const int Unfinished = 3;
}
