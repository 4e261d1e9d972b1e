using Charter.Language.Syntax;

namespace Charter.Refusals;

/// <summary>
/// Why a request may not go on. A refusal is explained and audited only when somebody answers with it.
/// </summary>
internal abstract record GuardFailure
{
    public static GuardFailure NotFound { get; } = new Status(StatusCodes.Status404NotFound);

    public static GuardFailure MethodNotAllowed { get; } = new Status(StatusCodes.Status405MethodNotAllowed);

    /// <summary>The failure behind an exception, also where the app or a library has wrapped it.</summary>
    public static GuardFailure? Behind(Exception? error) =>
        error switch
        {
            null => null,
            GuardFailureException carrier => carrier.GuardFailure,
            AccessDeniedException refusal => new Thrown(refusal),
            AggregateException { InnerExceptions: var all } => all.All(inner => Behind(inner) is not null)
                ? Behind(error.InnerException)
                : null,
            _ => Behind(error.InnerException),
        };

    /// <summary>
    /// The same failure as a <see cref="Status"/> or a <see cref="Thrown"/>, which the audit has heard of.
    /// </summary>
    public async ValueTask<GuardFailure> Explained(Access access, CancellationToken cancellation) =>
        this switch
        {
            Refused(var privilege, var subject, var by) => new Thrown(
                await (by ?? access).Refuse(privilege, subject, async: true, cancellation),
                subject is not (Type or string) && Names.Key(privilege) != Names.Create
            ),
            Blocked blocked => new Thrown(access.Refuse([blocked.ToRefusal()]), blocked.IsOfRecord),
            _ => this,
        };

    /// <summary>The failure as an exception, which lets the app's filters roll back as they do for any other.</summary>
    public async ValueTask<Exception> ToException(Access access, CancellationToken cancellation) =>
        await Explained(access, cancellation) is Thrown thrown ? thrown.Error : new GuardFailureException(this);

    internal sealed record Status(int Code, string? Detail = null) : GuardFailure;

    /// <summary>
    /// The policy refuses. The subject is a record, a type or a context's name. The access that refused is given where
    /// it may not be the request's own.
    /// </summary>
    internal sealed record Refused(string Privilege, object Subject, Access? By = null) : GuardFailure;

    /// <summary>Refused by something other than a rule.</summary>
    internal sealed record Blocked(string Endpoint, string Because, bool IsOfRecord = false) : GuardFailure
    {
        public Refusal ToRefusal() =>
            new(new Explanation("request", Endpoint, allowed: false, [], Because), null, null);
    }

    /// <summary>A refusal. One that is of a record gives away that the record exists.</summary>
    internal sealed record Thrown(AccessDeniedException Error, bool IsOfRecord) : GuardFailure
    {
        public Thrown(AccessDeniedException error)
            : this(error, error.Refusals.Any(IsOfStoredRecord)) { }

        private static bool IsOfStoredRecord(Refusal refusal) =>
            refusal is { Key: not null, Member: null } && Names.Key(refusal.Privilege) != Names.Create;
    }

    private sealed class GuardFailureException(GuardFailure failure)
        : Exception($"A guard stopped the request: {failure}.")
    {
        public GuardFailure GuardFailure => failure;
    }
}
