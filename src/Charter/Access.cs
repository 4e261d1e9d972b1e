using System.Linq.Expressions;
using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;
using Charter.Plans;
using Charter.Reflection;

namespace Charter;

/// <summary>
/// One user under one policy. The user's roles and the time are fixed when it is made. Any thread may use it, though
/// one that asks a database shares that context's limit of one operation at a time.
/// </summary>
public sealed partial class Access
{
    /// <summary>True when a check is no more than the compiled delegate.</summary>
    private readonly bool _isDirect;

    internal Access(
        Policy policy,
        RoleSet roles,
        object? user,
        DateTime utcNow,
        Evaluator evaluator,
        IDecisionObserver? observer,
        InputList? inputs = null
    )
    {
        Policy = policy;
        Roles = roles;
        User = user;
        UtcNow = utcNow;
        Evaluator = evaluator;
        Observer = observer;
        Inputs = inputs;
        _isDirect = evaluator == Evaluator.InMemory && observer is null;
    }

    /// <summary>Whether there is a user.</summary>
    public bool IsSignedIn => User is not null;

    internal Policy Policy { get; private set; }

    internal RoleSet Roles { get; private set; }

    internal object? User { get; private set; }

    internal DateTime UtcNow { get; private set; }

    internal Evaluator Evaluator { get; }

    internal IDecisionObserver? Observer { get; }

    internal InputList? Inputs { get; private set; }

    /// <summary>Whether the user has a privilege on a record, or on a context given by its name.</summary>
    /// <exception cref="RelationNotLoadedException">
    /// The answer needs a relation that is not loaded, and there is no database to ask.
    /// </exception>
    public bool Can(string privilege, object record) =>
        _isDirect && record is not (null or string)
            ? Roles.Plan(privilege, record.GetType()).Check(record, this)
            : Can(privilege, record!, async: false, default).Now();

    /// <inheritdoc cref="Can(string, object)"/>
    public ValueTask<bool> CanAsync(string privilege, object record, CancellationToken cancellationToken = default) =>
        Can(privilege, record, async: true, cancellationToken);

    /// <summary>Whether the user has at least one of the privileges on a record or a context.</summary>
    public bool CanAny(IEnumerable<string> privileges, object record) =>
        CanAny(privileges, record, async: false, default).Now();

    /// <inheritdoc cref="CanAny(IEnumerable{string}, object)"/>
    public ValueTask<bool> CanAnyAsync(
        IEnumerable<string> privileges,
        object record,
        CancellationToken cancellationToken = default
    ) => CanAny(privileges, record, async: true, cancellationToken);

    /// <summary>
    /// The answer of <see cref="Can(string, object)"/> for each record, in order. The number of queries does not grow
    /// with the records.
    /// </summary>
    public IReadOnlyList<bool> CanEach(string privilege, IEnumerable<object> records) =>
        CanEach(privilege, records, async: false, default).Now();

    /// <inheritdoc cref="CanEach(string, IEnumerable{object})"/>
    public ValueTask<IReadOnlyList<bool>> CanEachAsync(
        string privilege,
        IEnumerable<object> records,
        CancellationToken cancellationToken = default
    ) => CanEach(privilege, records, async: true, cancellationToken);

    /// <summary>
    /// Whether the user could have the privilege on some record of a type. True promises nothing about a given record.
    /// </summary>
    public bool CanSome<T>(string privilege)
        where T : class => CanSome(privilege, typeof(T));

    /// <inheritdoc cref="CanSome{T}(string)"/>
    public bool CanSome(string privilege, Type type) => CanSome(privilege, type, async: false, default).Now();

    /// <inheritdoc cref="CanSome{T}(string)"/>
    public ValueTask<bool> CanSomeAsync<T>(string privilege, CancellationToken cancellationToken = default)
        where T : class => CanSome(privilege, typeof(T), async: true, cancellationToken);

    /// <summary>
    /// The members that the user may change on a record, for building a form. What they may be changed to is decided on
    /// saving.
    /// </summary>
    public IReadOnlySet<string> ChangeableMembers(object record) =>
        ChangeableMembers(record, async: false, default).Now();

    /// <inheritdoc cref="ChangeableMembers(object)"/>
    public ValueTask<IReadOnlySet<string>> ChangeableMembersAsync(
        object record,
        CancellationToken cancellationToken = default
    ) => ChangeableMembers(record, async: true, cancellationToken);

    /// <summary>
    /// The test that is true of exactly those records for which <see cref="Can(string, object)"/> is. Making it runs no
    /// query.
    /// </summary>
    /// <exception cref="UntranslatableRuleException">A rule that the filter needs cannot become SQL.</exception>
    public Expression<Func<T, bool>> Filter<T>(string privilege)
        where T : class => Evaluator.Filter<T>(this, Roles.Plan(privilege, typeof(T)));

    /// <summary>Whether the user holds a role.</summary>
    /// <param name="role">The role's name, which matches ignoring case.</param>
    /// <param name="directly">True counts only the user's own roles, and not those that they include.</param>
    public bool HasRole(string role, bool directly = false)
    {
        ArgumentNullException.ThrowIfNull(role);
        return Policy.Model.Roles.Find(role) is { } known
            ? (directly ? Roles.Own.Contains(known) : Roles.Held.Contains(known))
            : Roles.IsUnrestricted || (User is not null && Policy.RolesOf(User)?.Contains(role, Names.Roles) == true);
    }

    /// <summary>Whether the user holds at least one of the roles.</summary>
    /// <param name="roles">The roles' names.</param>
    /// <param name="directly">True counts only the user's own roles, and not those that they include.</param>
    public bool HasAnyRole(IEnumerable<string> roles, bool directly = false) =>
        roles.Any(role => HasRole(role, directly));

    /// <summary>
    /// Whether the user holds every one of the roles. An empty list gives false, so that a missing setting lets nobody
    /// in.
    /// </summary>
    /// <param name="roles">The roles' names.</param>
    /// <param name="directly">True counts only the user's own roles, and not those that they include.</param>
    public bool HasAllRoles(IEnumerable<string> roles, bool directly = false) =>
        roles.ToList() is { Count: > 0 } all && all.TrueForAll(role => HasRole(role, directly));

    /// <summary>
    /// The roles of the policy that the user holds, in the order of <see cref="Charter.Policy.Roles"/>.
    /// </summary>
    /// <param name="directly">True gives only the user's own roles, and not those that they include.</param>
    public IReadOnlyList<PolicyRole> HeldRoles(bool directly = false)
    {
        IEnumerable<Role> held = directly ? Roles.Own : Roles.Held;
        return [.. held.Select(role => role.Index).Distinct().Order().Select(index => Policy.Roles[index])];
    }

    /// <summary>An access that also has an input. This one stays as it is.</summary>
    /// <param name="input">It serves each input of the policy whose type it has, in place of an earlier value.</param>
    public Access With(object input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return With(Roles, InputList.Add(Inputs, input));
    }

    /// <summary>
    /// An access that decides about records by the rules of a context over their class. This one stays as it is.
    /// </summary>
    /// <param name="context">A name that the policy declares as in <c>context ClubBanner on Club</c>.</param>
    public Access In(string context)
    {
        ArgumentNullException.ThrowIfNull(context);
        if (Policy.Model.ResourcesByKey[Names.Key(context)].OfType<ContextType>().FirstOrDefault() is not { } found)
        {
            throw new ArgumentException(
                $"The policy has no context '{context}' over a class. Declare it, as in 'context ClubBanner on Club'.",
                nameof(context)
            );
        }

        return With(Roles.In(found), Inputs);
    }

    /// <summary>The same user, roles and time, with another source of facts or another observer.</summary>
    internal Access With(Evaluator? evaluator = null, IDecisionObserver? observer = null, object? user = null) =>
        new(Policy, Roles, user ?? User, UtcNow, evaluator ?? Evaluator, observer ?? Observer, Inputs);

    /// <summary>This access with the inputs of another laid over its own.</summary>
    internal Access WithInputsOf(Access other) =>
        other.Inputs is null || other.Inputs == Inputs ? this : With(Roles, InputList.Merge(Inputs, other.Inputs));

    /// <summary>Whether a condition reads an input that was not given, and so cannot be handed to SQL.</summary>
    internal bool LacksInputOf(Condition condition) =>
        condition.ReadsInput
        && condition
            .Descendants()
            .OfType<InputValue>()
            .Any(input => InputList.Find(Inputs, ClrType.TypeOf(input.Type)) is null);

    internal ValueTask<bool> CanSome(string privilege, Type type, bool async, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(type);
        var decision = WithoutRecord(Roles.Plan(privilege, type), whenOpen: true, async, cancellation);
        return Observed(privilege, type, decision);
    }

    private async ValueTask<IReadOnlySet<string>> ChangeableMembers(
        object record,
        bool async,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(record);
        var type = RoleSet.ResourceOf(record.GetType());
        var members = Evaluator.MembersOf(record.GetType()).ToList();
        var plans = members
            .Select(names => Roles.Plan(Roles.About(QuestionKind.Member, Names.Update, type, names)))
            .ToArray();
        var answers = await Evaluator
            .HoldEach(this, plans, [.. members.Select(_ => record)], async, cancellation)
            .ConfigureAwait(false);
        return members.Where((_, i) => answers[i]).SelectMany(names => names).ToHashSet();
    }

    private ValueTask<bool> Can(string privilege, object record, bool async, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(record);
        cancellation.ThrowIfCancellationRequested();
        return Observed(
            privilege,
            record,
            record is string
                ? WithoutRecord(Roles.Plan(Ask(privilege, record)), whenOpen: false, async, cancellation)
                : Evaluator.Holds(this, Roles.Plan(privilege, record.GetType()), record, async, cancellation)
        );
    }

    private async ValueTask<bool> CanAny(
        IEnumerable<string> privileges,
        object record,
        bool async,
        CancellationToken cancellation
    )
    {
        foreach (var privilege in privileges)
        {
            if (await Can(privilege, record, async, cancellation).ConfigureAwait(false))
            {
                return true;
            }
        }

        return false;
    }

    private async ValueTask<IReadOnlyList<bool>> CanEach(
        string privilege,
        IEnumerable<object> records,
        bool async,
        CancellationToken cancellation
    )
    {
        var all = records.ToArray();
        var plans = Array.ConvertAll(all, record =>
            Roles.Plan(
                privilege,
                record?.GetType() ?? throw new ArgumentException("One of the records is null.", nameof(records))
            )
        );
        var answers = await Evaluator.HoldEach(this, plans, all, async, cancellation).ConfigureAwait(false);
        for (var i = 0; i < all.Length && Observer is { WantsDecisions: true }; i++)
        {
            Observer.Decided(this, privilege, all[i], answers[i]);
        }

        return answers;
    }

    /// <summary>
    /// Decides from the user alone. <paramref name="whenOpen"/> is the answer when it would depend on the record.
    /// </summary>
    private ValueTask<bool> WithoutRecord(Plan plan, bool whenOpen, bool async, CancellationToken cancellation)
    {
        if (plan.Condition is Truth truth)
        {
            return new(truth.Holds);
        }

        return Evaluator.Run(
            this,
            interpreter => DecideWithoutRecord(plan, interpreter, whenOpen),
            async,
            cancellation
        );
    }

    private static bool DecideWithoutRecord(Plan plan, Interpreter interpreter, bool whenOpen)
    {
        var answer = interpreter.Holds(plan.Lowered(interpreter.Schema), interpreter.Subject(Interpreter.Unknown));
        if (answer is null)
        {
            // Where any record may be meant, so may any input.
            interpreter.ThrowIfNotLoaded(needsInputs: !whenOpen);
        }

        return answer ?? whenOpen;
    }

    private Access With(RoleSet roles, InputList? inputs) =>
        new(Policy, roles, User, UtcNow, Evaluator, Observer, inputs);

    private Question Ask(string privilege, object subject) =>
        new(QuestionKind.Privilege, Policy.Planner.KeyOf(privilege), ResourceOf(subject));

    private TypeSymbol ResourceOf(object subject) =>
        subject is string name ? Policy.Planner.ResourceNamed(name) : RoleSet.ResourceOf(subject.GetType());

    private ValueTask<bool> Observed(string privilege, object subject, ValueTask<bool> decision) =>
        Observer is { WantsDecisions: true } observer ? Tell(observer, privilege, subject, decision) : decision;

    private async ValueTask<bool> Tell(
        IDecisionObserver observer,
        string privilege,
        object subject,
        ValueTask<bool> decision
    )
    {
        var allowed = await decision.ConfigureAwait(false);
        observer.Decided(this, privilege, subject, allowed);
        return allowed;
    }
}
