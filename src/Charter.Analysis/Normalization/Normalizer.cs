using Charter.Language.Conditions;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>
/// Brings an expanded condition to the form that the reasoner takes: no labels, no synthetic types, one member for each
/// quantifier, and no quantifier over a single reference. <see cref="Variable"/> 0 is the record and 1 its new values.
/// </summary>
internal sealed class Normalizer(PathFacts paths, Budget budget)
{
    private const int FirstElement = 2;

    /// <summary>
    /// The uses to keep as <see cref="NamedCondition"/>, for a condition that was expanded with labels.
    /// </summary>
    public IReadOnlyDictionary<Location, Condition>? Uses { get; init; }

    /// <summary>
    /// The members to take for single references although nothing proves it. Null assumes nothing at all.
    /// </summary>
    public Func<string, bool>? LooksSingle { get; init; }

    /// <summary>
    /// What stands for a test that could not be written out, given whether its holding helps to allow.
    /// </summary>
    public Func<Delegation, bool, Condition> Unresolved { get; init; } = (use, _) => use;

    /// <summary>
    /// Whether to take the rest of a cycle for the answer that allows, or that denies. Null leaves it open.
    /// </summary>
    public bool? RestAllows { get; init; }

    /// <summary>
    /// Keeps apart the uses that help to allow from those that help to deny. At the end of bounded recursion each takes
    /// the value that denies, so one test can have both values in one condition.
    /// </summary>
    public static Delegation WithPolarity(Delegation use, bool isPositive) =>
        isPositive ? use : Renamed(use, " against");

    public static Delegation Renamed(Delegation use, string suffix) =>
        use.With(use.Name + suffix, use.Subject, use.Bound);

    public Condition Normalize(Condition condition) =>
        Walk(condition, new Scope([], [], FirstElement, IsPositive: true, MayName: Uses is not null));

    private Condition Walk(Condition condition, Scope scope)
    {
        budget.Spend(2);
        return condition switch
        {
            Labelled { Rule: null } label when scope.MayName && Uses!.TryGetValue(label.Location, out var use) =>
                NamedCondition.Create(AsWritten(use), Walk(label.Body, scope with { MayName = false })),
            Labelled label => Walk(label.Body, scope),
            RestOfCycle when RestAllows is { } allows => Condition.Of(allows == scope.IsPositive),
            RestOfCycle rest => Walk(rest.Next, scope),
            Negation negation => Condition.Not(Walk(negation.Operand, scope with { IsPositive = !scope.IsPositive })),
            Exists exists => Quantify(exists.Source, scope, (element, inner) =>
                Walk(exists.Body, inner.Binding(exists.Variable, element, PathFacts.PathOf(exists.Source, scope.Paths)))
            ),
            Delegation use => Unresolved(
                (Delegation)
                    use.Map(
                        operand => operand,
                        value => value == use.Subject ? Plain(value, scope) : Operand(value, scope)
                    ),
                scope.IsPositive
            ),
            Test test when test.Children.OfType<Value>().FirstOrDefault(PathFacts.IsClaim) is { } claim => ForSomeClaim(
                test,
                claim,
                scope
            ),
            Comparison { Comparator: Comparator.Equal } test
                when IsOrdered(test.Left, scope) || IsOrdered(test.Right, scope) => test.Map(
                operand => operand,
                value => value is Constant constant ? Literals.AsOrdered(constant) : Operand(value, scope)
            ),
            OneOf test when IsOrdered(test.Value, scope) => new OneOf(
                Operand(test.Value, scope),
                [.. test.Options.Select(Literals.AsOrdered)],
                test.Origin
            ),
            _ => condition.Map(operand => Walk(operand, scope), value => Operand(value, scope)),
        };
    }

    private bool IsOrdered(Value value, Scope scope) =>
        value is ShiftValue or DateSum or ClockValue
        || (value is MemberValue && paths.IsOrdered(PathFacts.PathOf(value, scope.Paths)));

    private Condition ForSomeClaim(Test test, Value claim, Scope scope) => Quantify(claim, scope, (each, inner) =>
        {
            // No written variable has a negative index.
            var stand = new Variable(-inner.NextIndex, each.Type);
            return test is Present
                ? Condition.True
                : Walk(
                    test.Map(operand => operand, value => value == claim ? stand : value),
                    inner.Binding(stand, each, "?")
                );
        });

    private Condition Quantify(Value source, Scope scope, Func<Value, Scope, Condition> body)
    {
        if (PathFacts.ClaimName(source) is { } claim)
        {
            return Over(new ClaimValue(new UserValue(BuiltInTypes.Unknown), claim), isSingle: false, scope, body);
        }

        if (source is not MemberValue { Type.Kind: TypeKind.Unknown } member)
        {
            var plain = Plain(source, scope);
            return plain is Variable ? body(plain, scope) : Over(plain, plain.Type.Element is null, scope, body);
        }

        var isSingle =
            paths.IsSingle(PathFacts.PathOf(source, scope.Paths)) || LooksSingle?.Invoke(member.Member.Name) == true;
        return Quantify(member.Target, scope, (owner, inner) =>
            Over(new MemberValue(owner, member.Member), isSingle, inner, body)
        );
    }

    private static Condition Over(Value source, bool isSingle, Scope scope, Func<Value, Scope, Condition> body)
    {
        if (isSingle)
        {
            return Condition.And(new Present(source), body(source, scope with { MayName = false }));
        }

        var element = new Variable(scope.NextIndex, source.Type.Element ?? BuiltInTypes.Unknown);
        return Exists.Create(
            source,
            element,
            body(element, scope with { NextIndex = scope.NextIndex + 1, MayName = false })
        );
    }

    // `Status.Draft` may be a constant, which is there although the member `Status` is missing. It then counts as a
    // member of its own.
    private Value Operand(Value value, Scope scope) =>
        LooksSingle is null
        && value is MemberValue { Type.Kind: TypeKind.Unknown, Target: MemberValue first } second
        && Plain(first.Target, scope) is Variable owner
        && !paths.IsObject(first.Member.Name)
            ? new MemberValue(owner, BuiltInTypes.Unknown.FindMember($"{first.Member.Name}.{second.Member.Name}")!)
            : Plain(value, scope);

    private static Condition AsWritten(Condition use) =>
        use is Exists exists
            ? new Exists(Plain(exists.Source, null), (Variable)Plain(exists.Variable, null), AsWritten(exists.Body))
            : use.Map(operand => operand, value => Plain(value, null));

    private static Value Plain(Value value, Scope? scope) =>
        value switch
        {
            Variable variable when scope is not null && scope.Values.TryGetValue(variable.Index, out var bound) =>
                bound,
            Variable { Type.Kind: TypeKind.Unknown } variable => new Variable(variable.Index, BuiltInTypes.Unknown),
            UserValue { Type.Kind: TypeKind.Unknown } => new UserValue(BuiltInTypes.Unknown),
            ConvertValue { Type.Kind: TypeKind.Unknown } cast => Plain(cast.Operand, scope),
            _ => value.Map(operand => Plain(operand, scope)),
        };

    private sealed record Scope(
        Dictionary<int, Value> Values,
        Dictionary<int, string> Paths,
        int NextIndex,
        bool IsPositive,
        bool MayName
    )
    {
        public Scope Binding(Variable variable, Value value, string path) =>
            this with
            {
                Values = new(Values) { [variable.Index] = value },
                Paths = new(Paths) { [variable.Index] = path },
            };
    }
}
