namespace Charter.AspNetCore.Tests.Support;

internal static class Eventually
{
    public static Task True(Func<bool> condition) => True(() => Task.FromResult(condition()));

    /// <summary>
    /// Waits for something that happens in the background. The limit only ends a test that would otherwise hang.
    /// </summary>
    public static async Task True(Func<Task<bool>> condition)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        while (!await condition())
        {
            Assert.False(limit.IsCancellationRequested, "It never happened.");
            await Task.Delay(5);
        }
    }
}
