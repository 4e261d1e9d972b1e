using Charter.Checks;
using Charter.Explanations;
using Charter.Plans;
using Charter.Reflection;

namespace Charter;

// The forms of a check that give a reason.
public sealed partial class Access
{
    /// <summary>Throws unless the user has a privilege on a record, or on a context given by its name.</summary>
    /// <exception cref="AccessDeniedException">The policy refuses.</exception>
    public void Demand(string privilege, object record)
    {
        if (!Can(privilege, record))
        {
            throw Refuse(privilege, record, async: false, default).Now();
        }
    }

    /// <inheritdoc cref="Demand(string, object)"/>
    public async ValueTask DemandAsync(string privilege, object record, CancellationToken cancellationToken = default)
    {
        if (!await CanAsync(privilege, record, cancellationToken).ConfigureAwait(false))
        {
            throw await Refuse(privilege, record, async: true, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Throws unless the user could have the privilege on some record of a type.</summary>
    /// <exception cref="AccessDeniedException">No record could qualify.</exception>
    public void DemandSome<T>(string privilege)
        where T : class => DemandSome(privilege, typeof(T));

    /// <inheritdoc cref="DemandSome{T}(string)"/>
    public void DemandSome(string privilege, Type type)
    {
        if (!CanSome(privilege, type))
        {
            throw Refuse(privilege, type, async: false, default).Now();
        }
    }

    /// <inheritdoc cref="DemandSome{T}(string)"/>
    public async ValueTask DemandSomeAsync<T>(string privilege, CancellationToken cancellationToken = default)
        where T : class
    {
        if (!await CanSomeAsync<T>(privilege, cancellationToken).ConfigureAwait(false))
        {
            throw await Refuse(privilege, typeof(T), async: true, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// The answer of <see cref="Can(string, object)"/>, with the rules that were tried and why each held or not.
    /// </summary>
    public Explanation Explain(string privilege, object record) =>
        Explain(privilege, record, Can(privilege, record), async: false, default).Now();

    /// <inheritdoc cref="Explain(string, object)"/>
    public async ValueTask<Explanation> ExplainAsync(
        string privilege,
        object record,
        CancellationToken cancellationToken = default
    )
    {
        var allowed = await CanAsync(privilege, record, cancellationToken).ConfigureAwait(false);
        return await Explain(privilege, record, allowed, async: true, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Explains an answer that has been given. <paramref name="subject"/> is a record, a <see cref="Type"/> or a
    /// context's name.
    /// </summary>
    internal ValueTask<Explanation> Explain(
        string privilege,
        object subject,
        bool allowed,
        bool async,
        CancellationToken cancellation
    )
    {
        var question = subject is Type type
            ? new Question(QuestionKind.Privilege, Policy.Planner.KeyOf(privilege), RoleSet.ResourceOf(type))
            : Ask(privilege, subject);
        var plan = Roles.Plan(question with { Explained = true });
        var name = question.Type is ClrType clr ? Roles.Context?.Name ?? clr.Type.Unproxied().Name : question.Type.Name;
        return Evaluator.Run(this, Trace, async, cancellation);

        Explanation Trace(Interpreter interpreter)
        {
            var record = subject is Type or string ? Interpreter.Unknown : interpreter.Subject(subject);
            var rules = interpreter.Over(record, () => new Tracer(interpreter).Rules(plan.Lowered(interpreter.Schema)));
            return new Explanation(privilege, name, allowed, rules).For(this, isOfRefusal: false);
        }
    }

    /// <summary>
    /// The exception for a check that failed. The observer has heard of it; throwing it is up to the caller.
    /// </summary>
    internal async ValueTask<AccessDeniedException> Refuse(
        string privilege,
        object subject,
        bool async,
        CancellationToken cancellation
    )
    {
        var explanation = await Explain(privilege, subject, allowed: false, async, cancellation).ConfigureAwait(false);
        var type = subject as Type ?? (ResourceOf(subject).RecordType as ClrType)?.Type.Unproxied();
        return Refuse([new Refusal(explanation, type, subject is Type or string ? null : Evaluator.KeyOf(subject))]);
    }

    internal AccessDeniedException Refuse(IReadOnlyList<Refusal> refusals)
    {
        foreach (var explanation in refusals.Select(refusal => refusal.Explanation).Distinct())
        {
            explanation.For(this, isOfRefusal: true);
        }

        var error = new AccessDeniedException(refusals);
        Observer?.Refused(this, error);
        return error;
    }

    internal List<string> UnknownRoles()
    {
        var own = User is null || Roles.IsUnrestricted ? null : Policy.RolesOf(User);
        return [.. (own ?? []).Where(role => role is not null && Policy.Model.Roles.Find(role) is null).Distinct()];
    }
}
