using System.CommandLine;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Text;

namespace Charter.Cli.Review;

/// <summary>The files that a command is given, which together make one policy.</summary>
internal static class PolicyFiles
{
    public static Argument<string[]> Argument()
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "The files of one policy. A folder stands for the .charter files in it and below it.",
            Arity = ArgumentArity.OneOrMore,
        };
        files.Validators.Add(RefuseOptions);
        return files;
    }

    /// <summary>Makes a misspelt option wrong usage, where it would pass for the name of a file.</summary>
    public static void RefuseOptions(System.CommandLine.Parsing.ArgumentResult result)
    {
        foreach (var token in result.Tokens.Where(token => token.Value.StartsWith('-') && !Path.Exists(token.Value)))
        {
            result.AddError($"There is no option '{token.Value}'.");
        }
    }

    /// <summary>Reads and binds the policy without the app's types. Returns null if it has errors.</summary>
    public static PolicyModel? Compile(IEnumerable<string> paths, DiagnosticBag diagnostics)
    {
        var sources = paths
            .SelectMany(path => Expand(path, diagnostics))
            .DistinctBy(path => path.Length == 0 ? path : Path.GetFullPath(path))
            .Select(path => SourceReader.Read(path, diagnostics))
            .OfType<SourceFile>()
            .ToList();
        var model = PolicyCompiler.Compile(sources, types: null, diagnostics);
        return diagnostics.HasErrors ? null : model;
    }

    // The shells of Windows leave patterns to the program.
    private static List<string> Expand(string path, DiagnosticBag diagnostics)
    {
        var isFolder = Directory.Exists(path);
        var parent = Path.GetDirectoryName(path) is { Length: > 0 } named ? named : ".";
        var folder = isFolder ? path : parent;
        var pattern = isFolder ? "*.charter" : Path.GetFileName(path);
        if (!isFolder && (File.Exists(path) || !pattern.AsSpan().ContainsAny('*', '?') || !Directory.Exists(folder)))
        {
            return [path];
        }

        // A build copies policies to bin and obj, where they would count twice.
        var found = Directory
            .EnumerateFiles(folder, pattern, new EnumerationOptions { RecurseSubdirectories = isFolder })
            .Where(file =>
                !Path.GetRelativePath(folder, file)
                    .Split(Path.DirectorySeparatorChar)
                    .Any(part => part is "bin" or "obj")
            )
            .Order(StringComparer.Ordinal)
            .ToList();
        if (found.Count == 0)
        {
            diagnostics.Error(
                Codes.Unreadable,
                Location.StartOf(path),
                "No policy file is found here.",
                "Check the path."
            );
        }

        return found;
    }
}
