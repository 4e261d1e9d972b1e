using System.Globalization;
using System.Text.RegularExpressions;

namespace Charter.TestSupport.Databases;

/// <summary>Finds an installed PostgreSQL server.</summary>
internal static partial class PostgresBinaries
{
    /// <summary>The folder that holds <c>initdb</c> and <c>pg_ctl</c>, or null.</summary>
    public static string? Folder { get; } =
        Candidates().FirstOrDefault(folder => File.Exists(In(folder, "initdb")) && File.Exists(In(folder, "pg_ctl")));

    public static string In(string folder, string program) =>
        Path.Combine(folder, OperatingSystem.IsWindows() ? program + ".exe" : program);

    private static IEnumerable<string> Candidates() =>
        [
            .. (Environment.GetEnvironmentVariable("PATH") ?? "").Split(
                Path.PathSeparator,
                StringSplitOptions.RemoveEmptyEntries
            ),
            .. Versions("/usr/lib/postgresql", "*"),
            .. Versions("/usr", "pgsql-*"),
            .. Versions("/usr/libexec", "postgresql*").Select(bin => Path.GetDirectoryName(bin)!),
            .. Versions("/opt/homebrew/opt", "postgresql*"),
            .. Versions("/usr/local/opt", "postgresql*"),
            .. Versions("/Applications/Postgres.app/Contents/Versions", "*"),
            .. Versions("/Library/PostgreSQL", "*"),
            .. Versions(
                Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles), "PostgreSQL"),
                "*"
            ),
            "/usr/local/pgsql/bin",
        ];

    private static IEnumerable<string> Versions(string parent, string pattern) =>
        Directory.Exists(parent)
            ? Directory
                .GetDirectories(parent, pattern)
                .OrderByDescending(MajorVersion)
                .Select(folder => Path.Combine(folder, "bin"))
            : [];

    private static int MajorVersion(string folder) =>
        Number().Match(Path.GetFileName(folder)) is { Success: true } match
            ? int.Parse(match.Value, CultureInfo.InvariantCulture)
            : 0;

    [GeneratedRegex("[0-9]{1,4}")]
    private static partial Regex Number();
}
