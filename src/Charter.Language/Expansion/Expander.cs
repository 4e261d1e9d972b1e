using System.Runtime.CompilerServices;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Expansion;

internal enum ExpansionMode
{
    Decide,

    /// <summary>Keeps a <see cref="Labelled"/> around each rule and test.</summary>
    Explain,

    /// <summary>Lets no rule's outcome absorb another's, so that the size bounds that for any roles.</summary>
    Measure,

    /// <summary>
    /// Writes one body with its labels, and only notes the goals that it uses. It serves the search for cycles.
    /// </summary>
    Outline,
}

/// <summary>
/// Turns a question into one closed condition for an actor, with relations and <c>can</c> written out. Every reading of
/// a policy starts from its result. One instance serves one thread.
/// </summary>
internal sealed partial class Expander(PolicyModel model, Actor actor, ExpansionMode mode = ExpansionMode.Decide)
{
    private static readonly Location Nowhere = Location.StartOf("");

    private readonly Dictionary<(Delegation, int, bool, StepCounts, Rule?), Condition> _done = [];
    private readonly HashSet<(Delegation, StepCounts)> _open = [];

    /// <summary>The conditions visited so far.</summary>
    public long Work { get; private set; }

    /// <summary>For a question put to a context over a class: the record's own type, which may be a subtype.</summary>
    public TypeSymbol? RecordType { get; init; }

    /// <summary>A rule's condition over a record of its own resource.</summary>
    public Condition Written(Condition condition, TypeSymbol type, Rule? rule) =>
        Expand(condition, new Variable(0, type.RecordType), ExpansionContext.Start(1) with { Rule = rule });

    /// <summary>A relation's body over a record of a type, with arguments of which nothing is known.</summary>
    public Condition Written(Relation relation, TypeSymbol type)
    {
        var arguments = relation.Parameters.Select((parameter, i) => new HostValue($"argument {i + 1}", parameter, []));
        return Expand(relation.Body!, ExpansionContext.Start(1) with { Scope = [new Variable(0, type), .. arguments] });
    }

    /// <summary>Whether the user stands in the relation to <see cref="Variable"/> 0.</summary>
    public Condition Relation(string name, TypeSymbol type) =>
        Whole(new RelationUse(name, new Variable(0, type), [], null));

    private Condition Expand(Condition condition, Value subject, ExpansionContext context) =>
        Expand(condition, context with { Scope = [subject], At = null });

    private Condition Expand(Condition condition, ExpansionContext context)
    {
        if (++Work > Limits.PolicyNodes && mode == ExpansionMode.Measure)
        {
            throw ExpansionException.PolicyTooLarge();
        }

        try
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
        }
        catch (InsufficientExecutionStackException)
        {
            throw ExpansionException.TooDeep();
        }

        var result = condition switch
        {
            Labelled label => Label(label.Location, Expand(label.Body, context with { At = label.Location })),
            Junction junction => Join(junction, context),
            Negation negation => Condition.Not(Expand(negation.Operand, context.Negated())),
            Delegation delegation => Delegate(delegation, context),
            Exists exists => Quantify(exists, context),
            Test test => Read(test, context),
            _ => condition,
        };

        // Only rules are limited. A decision joins as many of them as the policy has.
        if (mode == ExpansionMode.Measure)
        {
            ThrowIfPastLimits(result);
        }

        return result;
    }

    private static void ThrowIfPastLimits(Condition condition)
    {
        if (condition.Size > Limits.ConditionNodes)
        {
            throw ExpansionException.TooLarge();
        }

        if (condition.Depth > Limits.ExpandedDepth)
        {
            throw ExpansionException.TooDeep();
        }
    }

    private Condition Join(Junction junction, ExpansionContext context)
    {
        var operands = new List<Condition>();
        foreach (var operand in junction.Operands)
        {
            operands.Add(Expand(operand, context));
        }

        return Condition.Join(junction.IsAnd, operands);
    }

    private Condition Label(Location location, Condition body, Rule? rule = null) =>
        mode is ExpansionMode.Explain or ExpansionMode.Outline ? new Labelled(location, body, rule) : body;

    private Condition Opaque(Condition condition) =>
        mode == ExpansionMode.Measure ? new Labelled(Nowhere, condition) : condition;

    private Condition Delegate(Delegation written, ExpansionContext context)
    {
        var delegation = (Delegation)written.Map(condition => condition, value => Resolve(value, context));
        var subject = delegation.Subject;
        if (subject.Type == BuiltInTypes.Unknown)
        {
            return delegation;
        }

        if (mode == ExpansionMode.Outline)
        {
            return Cycles.CallTo(delegation);
        }

        var asked = CycleFinder.GoalOf(delegation);
        var cycle = Cycles.Through(asked);
        if (cycle is not null && cycle == context.Cycle)
        {
            return new RecursiveCall(cycle.PlaceOf(asked), subject, delegation.Bound, context.Origin);
        }

        var goal = Goal.Of(delegation);
        if (delegation.Bound is { } bound)
        {
            if (context.Steps[goal] >= bound)
            {
                return Opaque(Condition.Of(!context.IsPositive));
            }

            Work += BindingBudget.TestsPerHop;
            context = context with { Steps = context.Steps.After(goal) };
        }

        // A relation's tests name the rule that used it, so each rule needs its own copy.
        var key = (
            delegation.With(delegation.Name, subject, bound: null),
            context.NextIndex,
            context.IsPositive,
            context.Steps,
            goal.IsRelation && mode != ExpansionMode.Measure ? context.Rule : null
        );
        if (_done.TryGetValue(key, out var known))
        {
            return known;
        }

        if (!_open.Add((asked, context.Steps)))
        {
            throw ExpansionException.Unbounded(context.At, cycle?.Fault);
        }

        try
        {
            if (_open.Count > Limits.ExpandedDepth)
            {
                throw ExpansionException.TooDeep();
            }

            var body = cycle is { Fault: null }
                ? Recursive(cycle, asked, subject, context)
                : BodyOf(delegation, context);
            var result = Opaque(body);
            _done[key] = result;
            return result;
        }
        finally
        {
            _open.Remove((asked, context.Steps));
        }
    }

    private Condition BodyOf(Delegation use, ExpansionContext context) =>
        use is RelationUse ? Related(use, context) : Permitted(use.Name, use.Subject, context);

    private Condition Related(Delegation use, ExpansionContext context)
    {
        var definers = model
            .Relations.Named(use.Name)
            .Where(relation => !relation.IsFromStar)
            .Select(relation => relation.Resource);
        Condition Body(Value typed) =>
            model.Relations.Find(use.Name, typed.Type) is { Body: { } body } relation
            && relation.Parameters.Count == use.Arguments.Count
                ? Expand(body, context with { Scope = [typed, .. use.Arguments], At = null })
                : use.With(use.Name, typed, bound: null);

        return ByRuntimeType(use.Subject, type => Narrowings(type, definers), Body);
    }

    private List<TypeSymbol> Narrowings(TypeSymbol type, IEnumerable<TypeSymbol> resources)
    {
        // Only a class, an interface or `*` has subtypes.
        List<TypeSymbol> all = type.Kind == TypeKind.Object ? [.. resources] : [];
        Work += all.Count / BindingBudget.StepsPerTest;
        return [.. all.SelectMany(resource => model.Narrowings(type, resource))];
    }

    /// <summary>Gives each subtype that differs from the subject's type its own answer.</summary>
    private static Condition ByRuntimeType(
        Value subject,
        Func<TypeSymbol, IEnumerable<TypeSymbol>> differing,
        Func<Value, Condition> answer
    )
    {
        var subtypes = PolicyModel.Topmost(differing(subject.Type)).Select(type => Narrow(subject, type)).ToList();
        if (subtypes.Count == 0)
        {
            return answer(subject);
        }

        var ofSubtypes = subtypes.ConvertAll(narrowed =>
            Condition.And(new Present(narrowed), ByRuntimeType(narrowed, differing, answer))
        );
        var isOfNone = subtypes.Select(narrowed => Condition.Not(new Present(narrowed)));
        return Condition.Or([.. ofSubtypes, Condition.And([.. isOfNone, answer(subject)])]);
    }

    private static Value Narrow(Value subject, TypeSymbol? type) =>
        type is null || subject.Type == type
            ? subject
            : new ConvertValue(subject is ConvertValue cast ? cast.Operand : subject, type);
}
