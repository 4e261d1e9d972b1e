namespace Charter;

/// <summary>
/// Answers a refused request in the app's own way. Register it as a service for all endpoints, or name it in
/// <see cref="RefusalHandlerAttribute{THandler}"/>.
/// </summary>
public interface IRefusalHandler
{
    /// <summary>
    /// Writes the response, whose status is already 401 or 403, and returns true. False leaves it to the next handler,
    /// and at last to Charter.
    /// </summary>
    ValueTask<bool> TryHandleAsync(HttpContext context, AccessDeniedException refusal);
}
