using Charter.Cli.Reporting;
using Charter.Language.Diagnostics;
using Charter.Language.Model;

namespace Charter.Cli.Review;

/// <summary>Reads the policy for a command whose output is something else than diagnostics.</summary>
internal static class PolicyInput
{
    /// <summary>The policy, or null after its errors have gone to the error stream.</summary>
    public static PolicyModel? Read(IEnumerable<string> paths, Terminal terminal)
    {
        var bag = new DiagnosticBag();
        var model = PolicyFiles.Compile(paths, bag);
        DiagnosticWriter.WriteText(terminal.Error, bag.ToList().Where(diagnostic => diagnostic.IsError));
        return model;
    }

    public static void Error(Terminal terminal, string message) =>
        terminal.Error.Line($"{terminal.Error.Paint("error", Colour.Red)}: {Escaping.Plain(message)}");
}
