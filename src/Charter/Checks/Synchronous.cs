namespace Charter.Checks;

internal static class Synchronous
{
    /// <summary>The result of a method that serves both kinds of caller, and that was told not to wait.</summary>
    public static T Now<T>(this ValueTask<T> task) =>
        task.IsCompleted
            ? task.GetAwaiter().GetResult()
            : throw new InvalidOperationException("A synchronous check did not complete.");

    public static void Now(this ValueTask task) =>
        (task.IsCompleted ? task : throw new InvalidOperationException("A synchronous check did not complete."))
            .GetAwaiter()
            .GetResult();
}
