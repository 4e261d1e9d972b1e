using Charter.Cli.Reporting;

namespace Charter.Cli.Tests.Support;

/// <summary>What one run of the tool gave.</summary>
internal sealed record ToolRun(int ExitCode, string Out, string Error);

/// <summary>A temporary folder to run the tool on.</summary>
internal sealed class Workspace : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("charter-cli-").FullName;

    public static string Fixture(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", name);

    public static ToolRun Run(params string[] arguments) => Run(colour: false, arguments);

    public static ToolRun Run(bool colour, params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        var code = Tool.Run(arguments, new(new Channel(output, colour), new Channel(error, colour)));
        return new(code, output.ToString().ReplaceLineEndings("\n"), error.ToString().ReplaceLineEndings("\n"));
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
