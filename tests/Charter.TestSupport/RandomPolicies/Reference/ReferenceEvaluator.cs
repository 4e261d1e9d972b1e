using System.Collections;
using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Reference;

/// <summary>
/// The meaning of the language, as slowly and plainly as it can be written: it walks the syntax and the objects for
/// every question. It shares no code with the product.
/// </summary>
public class ReferenceEvaluator(PolicyTree policy, Person? user)
{
    /// <summary>The context whose rules decide in place of those of the row's class. A <c>can</c> leaves it.</summary>
    public Type? Context { get; init; }

    public bool Can(string privilege, object row) => Decide(privilege, Start(row));

    /// <summary>Whether a save may set one member of a new row.</summary>
    public bool CanCreate(object row, string member) => DecideMember("create", member, Start(row));

    /// <summary>
    /// Whether a save may change one member. <paramref name="changed"/> is a shallow copy of the stored row with the
    /// new values.
    /// </summary>
    public bool CanUpdate(object stored, object changed, string member)
    {
        var rules = Rules("update", member, Start(stored).Resource);
        var allows = rules.Where(rule => rule.Allows).ToList();
        var plain = allows.Where(rule => rule.Then is null).ToList();
        var (before, after) = (Start(stored), Start(changed));

        var allowed =
            allows.Any(rule => rule.Then is not null && Holds(rule.If, before) && Holds(rule.Then, after))
            || (plain.Any(rule => Holds(rule.If, before)) && plain.Any(rule => Holds(rule.If, after)));
        var denied = rules.Any(rule =>
            !rule.Allows && (Holds(rule.If, before.Flipped) || Holds(rule.Then ?? rule.If, after.Flipped))
        );
        return allowed && !denied;
    }

    /// <summary>Whether a member may change at all, going by the stored row and the <c>if</c> conditions.</summary>
    public bool CanChange(object stored, string member) => DecideMember("update", member, Start(stored));

    /// <summary>Reads a member. <paramref name="helpsToAllow"/> says which way a test that holds pulls here.</summary>
    protected virtual object? Read(object row, string member, bool helpsToAllow) => Schema.Get(row, member);

    private Scope Start(object row) => new(row, Context ?? row.GetType(), [], [], HelpsToAllow: true);

    private List<RuleLine> Rules(string privilege, string? member, Type resource) =>
        [.. policy.RulesFor(user, resource).Where(rule => policy.Covers(rule, resource, privilege, member))];

    private bool Decide(string privilege, Scope scope) =>
        Rules(privilege, null, scope.Resource)
            .SelectMany(rule => rule.Grants)
            .SelectMany(grant => grant.Members)
            .Append(Coverage.OtherMembers)
            .Distinct()
            .Any(member => DecideMember(privilege, member, scope));

    private bool DecideMember(string privilege, string member, Scope scope)
    {
        var rules = Rules(privilege, member, scope.Resource);
        return rules.Any(rule => rule.Allows && Holds(rule.If, scope))
            && !rules.Any(rule => !rule.Allows && Holds(rule.If, scope.Flipped));
    }

    private bool Holds(Test? test, Scope scope) =>
        test switch
        {
            null => true,
            AndTest and => Holds(and.Left, scope) && Holds(and.Right, scope),
            OrTest or => Holds(or.Left, scope) || Holds(or.Right, scope),
            NotTest not => !Holds(not.Operand, scope.Flipped),
            SignedInTest => user is not null,
            FlagTest flag => Value(flag.Value, scope) is true,
            RelationTest relation => Related(relation.Name, Arguments(relation.Arguments, scope), scope),
            MatchTest match => Values.Match(Value(match.Text, scope), match.Operator, Value(match.Part, scope)),
            TypeTest named => Elements(named.Subject, scope)
                .Any(row => named.Type.IsInstanceOfType(row) && Holds(named.Body, scope.With(named.Variable, row))),
            CompareTest compare => Compare(compare.Left, compare.Operator, compare.Right, scope),
            QuantifierTest { All: true } all => Elements(all.Source, scope.Flipped)
                .All(item => Holds(all.Body, scope.With(all.Variable, item))),
            QuantifierTest any => Elements(any.Source, scope)
                .Any(item => Holds(any.Body, scope.With(any.Variable, item))),
            StepTest step => Elements(step.Target, scope).Any(target => Step(step, target!, scope)),
            _ => throw new ArgumentOutOfRangeException(nameof(test)),
        };

    private bool Step(StepTest step, object target, Scope scope)
    {
        var kind = (Coverage.Normalize(step.Name), step.TargetType);
        if (scope.Steps.Count(taken => taken == kind) >= step.Bound)
        {
            return !scope.HelpsToAllow;
        }

        // A chain that comes back to where it has been proves nothing that a shorter one does not.
        var steps = step.Bound is null ? scope.Steps : scope.Steps.Add(kind);
        var arguments = Arguments(step.Arguments, scope);
        var place = (kind, target, steps.Count, string.Join('\n', arguments));
        if (scope.Chain.Contains(place))
        {
            return false;
        }

        var next = new Scope(target, target.GetType(), [], steps, scope.HelpsToAllow)
        {
            Chain = scope.Chain.Add(place),
        };
        return step is CanTest ? Decide(step.Name, next) : Related(step.Name, arguments, next);
    }

    private List<object?> Arguments(IEnumerable<Term> arguments, Scope scope) =>
        [.. arguments.Select(argument => Value(argument, scope))];

    private bool Related(string name, List<object?> arguments, Scope scope)
    {
        var relation = policy.Relation(scope.This.GetType(), name);
        var variables = relation
            .Parameters.Zip(arguments)
            .ToImmutableDictionary(pair => pair.First.Name, pair => pair.Second);
        return Holds(relation.Body, scope with { Variables = variables });
    }

    private bool Compare(Term left, string comparison, Term right, Scope scope) =>
        comparison switch
        {
            "==" when right is LiteralTerm { Value: null } => Value(left, scope.Flipped) is null,
            "==" when left is LiteralTerm { Value: null } => Value(right, scope.Flipped) is null,
            "==" => Values.AreEqual(Value(left, scope), Value(right, scope)),
            "!=" => !Compare(left, "==", right, scope.Flipped),
            "in" when right is ListTerm list => list.Items.Any(item => Compare(left, "==", item, scope)),
            "in" => Elements((PathTerm)right, scope).Any(item => Values.AreEqual(Value(left, scope), item)),
            "not in" => !Compare(left, "in", right, scope.Flipped),
            "<" => Values.Order(Value(left, scope), Value(right, scope)) < 0,
            "<=" => Values.Order(Value(left, scope), Value(right, scope)) <= 0,
            ">" => Values.Order(Value(left, scope), Value(right, scope)) > 0,
            ">=" => Values.Order(Value(left, scope), Value(right, scope)) >= 0,
            _ => throw new ArgumentOutOfRangeException(nameof(comparison)),
        };

    private object? Value(Term term, Scope scope) =>
        term switch
        {
            LiteralTerm literal => literal.Value,
            ClockTerm clock => clock.Today ? Domain.Now.Date : Domain.Now,
            OffsetTerm offset => Values.Shift(Value(offset.Start, scope), offset.Amount, offset.Unit),
            SumTerm sum => (DateTime?)Value(sum.Start, scope)
                + ((TimeSpan?)Value(sum.Duration, scope) * (sum.Subtracts ? -1 : 1)),
            PathTerm path => Elements(path, scope).SingleOrDefault(),
            _ => throw new ArgumentOutOfRangeException(nameof(term)),
        };

    // Everything at the end of a path. A null on the way leads nowhere; only a list of values can contribute a null.
    private IEnumerable<object?> Elements(PathTerm path, Scope scope)
    {
        var root = path.Root switch
        {
            PathTerm.This => scope.This,
            PathTerm.User => user,
            PathTerm.Input => Domain.RequestOf(user),
            _ => scope.Variables[path.Root],
        };
        return path.Members.Aggregate(Spread(root), (rows, member) =>
            rows.SelectMany(row => Spread(Read(row!, member, scope.HelpsToAllow)))
        );

        static IEnumerable<object?> Spread(object? value) =>
            value switch
            {
                null => [],
                IList list => list.Cast<object?>(),
                _ => [value],
            };
    }

    /// <summary>
    /// Where evaluation stands: the row, the resource whose rules decide, the variables, the bounded steps taken, and
    /// which way a true result pulls.
    /// </summary>
    private sealed record Scope(
        object This,
        Type Resource,
        ImmutableDictionary<string, object?> Variables,
        ImmutableList<(string, Type)> Steps,
        bool HelpsToAllow
    )
    {
        /// <summary>The questions that are being answered further up.</summary>
        public ImmutableHashSet<object> Chain { get; init; } = [];

        public Scope Flipped => this with { HelpsToAllow = !HelpsToAllow };

        public Scope With(string variable, object? value) =>
            this with
            {
                Variables = Variables.SetItem(variable, value),
            };
    }
}
