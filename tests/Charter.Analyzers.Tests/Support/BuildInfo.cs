using System.Reflection;

namespace Charter.Analyzers.Tests.Support;

/// <summary>Where the build that made these tests put things.</summary>
internal static class BuildInfo
{
    public static string Repository => Get("RepositoryRoot");

    public static string Configuration => Get("Configuration");

    public static string Packages => Get("NuGetPackageRoot");

    public static string Analyzer =>
        Path.Combine(
            Repository,
            "src",
            "Charter.Analyzers",
            "bin",
            Configuration,
            "netstandard2.0",
            "Charter.Analyzers.dll"
        );

    private static string Get(string key) =>
        typeof(BuildInfo)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == key)
            .Value!;
}
