namespace Charter.EntityFrameworkCore.Tests.Support;

internal static class TestEditions
{
    public static string In(bool edition2, string rules) => edition2 ? $"edition 2\n{rules}" : rules;

    /// <summary>Edition 1 warns of a hazard once, and edition 2 never.</summary>
    public static void AssertWarned(this LogRecorder log, string code, bool edition2) =>
        Assert.Equal(
            edition2 ? 0 : 1,
            log.Messages.Count(message => message.StartsWith(code, StringComparison.Ordinal))
        );
}
