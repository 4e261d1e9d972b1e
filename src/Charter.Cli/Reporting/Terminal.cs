using System.Text;

namespace Charter.Cli.Reporting;

/// <summary>The colours that the tool uses, by their ANSI codes.</summary>
internal enum Colour
{
    Red = 31,
    Green = 32,
    Yellow = 33,
}

/// <summary>An output stream, and whether it may be coloured.</summary>
internal sealed record Channel(TextWriter Writer, bool HasColour = false)
{
    public string Paint(string text, Colour colour) => HasColour ? $"\e[1;{(int)colour}m{text}\e[0m" : text;

    public void Line(string text = "") => Writer.WriteLine(text);
}

/// <summary>
/// Where a command writes: its result to <see cref="Out"/>, and remarks on the way to <see cref="Error"/>.
/// </summary>
internal sealed record Terminal(Channel Out, Channel Error)
{
    public static Terminal OfThisProcess()
    {
        // Output that goes to a file must not pass through the console's code page.
        static Channel Open(bool isRedirected, TextWriter console, Func<Stream> stream)
        {
            if (!isRedirected)
            {
                return new(console, ShowsColour(Environment.GetEnvironmentVariable));
            }

            var encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
            return new(new StreamWriter(stream(), encoding) { AutoFlush = true });
        }

        return new(
            Open(Console.IsOutputRedirected, Console.Out, Console.OpenStandardOutput),
            Open(Console.IsErrorRedirected, Console.Error, Console.OpenStandardError)
        );
    }

    // The old Windows console shows escape codes as text; the terminals that replace it set one of these variables.
    private static bool ShowsColour(Func<string, string?> variable) =>
        string.IsNullOrEmpty(variable("NO_COLOR"))
        && variable("TERM") != "dumb"
        && (
            !OperatingSystem.IsWindows()
            || (variable("WT_SESSION") ?? variable("TERM") ?? variable("TERM_PROGRAM")) is not null
        );
}
