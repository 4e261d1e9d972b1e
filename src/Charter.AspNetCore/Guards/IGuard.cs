namespace Charter;

/// <summary>A guard in the app's own code. It is also asked about links, so it must change nothing.</summary>
public interface IGuard
{
    /// <summary>
    /// Whether the request may go on. An <see cref="AccessDeniedException"/> refuses it too, and gives a reason.
    /// </summary>
    ValueTask<bool> AllowsAsync(GuardContext context);
}
