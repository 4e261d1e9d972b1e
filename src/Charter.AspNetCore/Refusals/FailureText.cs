namespace Charter.Refusals;

/// <summary>What a user is told of a failure where there is no status code to send. It gives no reason.</summary>
internal static class FailureText
{
    private const string NotFound = "Not found.";

    public static string Of(GuardFailure failure, CharterOptions options) =>
        failure switch
        {
            GuardFailure.Thrown { IsOfRecord: true } when options.HideForbiddenRecords => NotFound,
            GuardFailure.Status { Code: StatusCodes.Status404NotFound } => NotFound,
            GuardFailure.Status status => status.Detail ?? "The request is not valid.",
            _ => "Access denied.",
        };
}
