namespace Charter.TestSupport.Browser;

/// <summary>A test that needs Chromium. Without one it is skipped, except in CI, where it fails.</summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class ChromiumFactAttribute : FactAttribute
{
    public ChromiumFactAttribute() =>
        Skip =
            Chromium.Executable is null && Environment.GetEnvironmentVariable("CI") is not ("true" or "True" or "1")
                ? Chromium.Missing
                : null;
}
