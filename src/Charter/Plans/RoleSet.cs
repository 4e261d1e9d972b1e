using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Text;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Plans;

/// <summary>All users with the same roles. Whatever follows from the roles alone is worked out here, once.</summary>
internal sealed class RoleSet
{
    private const int MostPlans = 4_096;

    private readonly Planner _planner;
    private readonly BoundedCache<Question, Plan> _plans = new(MostPlans);
    private readonly BoundedCache<(string, TypeSymbol), IReadOnlyCollection<string>> _listedMembers = new(MostPlans);
    private PlanTable _recent = new();
    private ConcurrentDictionary<TypeSymbol, RoleSet>? _inContexts;

    public RoleSet(Planner planner, IReadOnlyList<Role> own, bool signedIn)
    {
        _planner = planner;
        Own = own;
        Held = planner.Model.Roles.Held(own);
        Actor = new Actor(Held.Contains, signedIn);
    }

    public IReadOnlyList<Role> Own { get; }

    public IReadOnlySet<Role> Held { get; }

    public Actor Actor { get; }

    public bool IsUnrestricted { get; init; }

    /// <summary>The context whose rules decide questions about records. Null for the rules of their class.</summary>
    public TypeSymbol? Context { get; init; }

    /// <summary>The plan for a privilege, as the app spells it, on records of a run-time type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Plan Plan(string privilege, Type type) => _recent.Find(privilege, type) ?? Remember(privilege, type);

    /// <summary>The same users, with their questions about records put to a context over a class.</summary>
    public RoleSet In(ContextType context)
    {
        var known = LazyInitializer.EnsureInitialized(ref _inContexts);
        return known.GetOrAdd(
            context,
            static (context, roles) =>
                new RoleSet(roles._planner, roles.Own, roles.Actor.SignedIn == true)
                {
                    IsUnrestricted = roles.IsUnrestricted,
                    Context = context,
                    _inContexts = roles._inContexts,
                },
            this
        );
    }

    public Plan Plan(Question question) =>
        _plans.GetOrAdd(question, this, static (question, roles) => roles.Expand(question));

    /// <summary>The members that the rules for a privilege single out. All others fare alike.</summary>
    public IReadOnlyCollection<string> ListedMembers(string key, TypeSymbol type) =>
        IsUnrestricted
            ? []
            : _listedMembers.GetOrAdd((key, type), this, static (asked, roles) =>
                new Expander(roles._planner.Model, roles.Actor)
                    .ListedMembers(asked.Item1, roles.Deciding(asked.Item2))
                    .ToHashSet()
            );

    /// <summary>
    /// The question for one member, given by all its names: a reference and its foreign key are one. All members that
    /// no rule lists share a plan.
    /// </summary>
    public Question About(QuestionKind kind, string key, TypeSymbol type, IEnumerable<string> names)
    {
        var listed = string.Join(AppliedRule.NameSeparator, names.Intersect(ListedMembers(key, type)));
        return new Question(kind, key, type, listed.Length > 0 ? listed : null);
    }

    /// <summary>
    /// A type that records can have. A <see cref="Type"/>, a task or a list in place of a record is a slip that
    /// <c>allow everything</c> would let pass, around every deny on the record itself.
    /// </summary>
    public static TypeSymbol ResourceOf(Type type) =>
        ClrType.Of(type) is { Kind: TypeKind.Object } symbol
        && !typeof(Type).IsAssignableFrom(type)
        && !typeof(Task).IsAssignableFrom(type)
            ? symbol
            : throw new ArgumentException(
                $"A {ClrType.Of(type)} is not a record. Pass one object of a class; "
                    + "for a type use CanSome, for a list CanEach, and await a task first.",
                nameof(type)
            );

    private Plan Remember(string privilege, Type type)
    {
        var key = _planner.KeyOf(privilege);
        var plan = Plan(new Question(QuestionKind.Privilege, key, ResourceOf(type)));
        if (key.Length > 0)
        {
            _recent.Add(privilege, type, plan);
        }

        return plan;
    }

    /// <summary>The resource whose rules decide about a type.</summary>
    private TypeSymbol Deciding(TypeSymbol type)
    {
        if (Context is null || type.Kind == TypeKind.Context)
        {
            return type;
        }

        return type.IsA(Context.RecordType)
            ? Context
            : throw new ArgumentException(
                $"The context {Context} is over {Context.RecordType}, and cannot decide about a {type}. Ask without In."
            );
    }

    private Plan Expand(Question question)
    {
        var asked =
            question.Kind == QuestionKind.Relation ? question : question with { Type = Deciding(question.Type) };
        if (IsUnrestricted && question.Kind != QuestionKind.Relation)
        {
            return _planner.Share(question, Condition.True);
        }

        try
        {
            var mode = question.Explained ? ExpansionMode.Explain : ExpansionMode.Decide;
            var expander = new Expander(_planner.Model, Actor, mode) { RecordType = question.Type as ClrType };
            return _planner.Share(question, asked.AskOf(expander));
        }
        catch (ExpansionException error)
        {
            // Loading cannot see a cycle that only a type from elsewhere closes, by joining two interfaces.
            var diagnostics = new DiagnosticBag();
            diagnostics.Error(
                error.Code,
                error.Location ?? Location.StartOf(question.Type.Name),
                error.Message,
                error.Suggestion
            );
            throw new PolicyException(diagnostics.ToList());
        }
    }
}
