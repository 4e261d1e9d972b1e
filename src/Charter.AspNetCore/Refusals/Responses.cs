namespace Charter.Refusals;

internal static class Responses
{
    /// <summary>Whether nothing of a response has been sent, or waits to be sent.</summary>
    public static bool CanBeReplaced(this HttpResponse response) =>
        !response.HasStarted && response.BodyWriter is not { CanGetUnflushedBytes: true, UnflushedBytes: > 0 };
}
