using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Binds the conditions of one resource to the tree, in which <c>all</c>, <c>in</c> and <c>!=</c> no longer appear.
/// </summary>
internal sealed class ConditionBinder
{
    private readonly BindingContext _context;
    private readonly Func<string, TypeSymbol, bool> _hasRelation;
    private readonly IEnumerable<string> _relations;
    private readonly DiagnosticBag _diagnostics;
    private readonly PathBinder _paths;
    private readonly ComparisonBinder _comparisons;
    private readonly ArgumentBinder _arguments;
    private readonly TypeTestBinder _typeTests;

    public ConditionBinder(
        BindingContext context,
        Func<string, TypeSymbol, bool> hasRelation,
        IEnumerable<string> relations,
        TypeSymbol resource,
        IReadOnlyList<Parameter> parameters,
        DiagnosticBag diagnostics
    )
    {
        _context = context;
        _hasRelation = hasRelation;
        _relations = relations;
        _diagnostics = diagnostics;
        _paths = new PathBinder(context, hasRelation, relations, resource, parameters, diagnostics);
        var values = new ValueBinder(_paths, diagnostics);
        _comparisons = new ComparisonBinder(_paths, values, diagnostics);
        _arguments = new ArgumentBinder(context, _paths, values, diagnostics);
        _typeTests = new TypeTestBinder(context.Types, _paths, diagnostics);
    }

    public Condition Bind(ConditionSyntax syntax)
    {
        _context.Budget.Spend(syntax is ComparisonSyntax { Right: ListSyntax list } ? list.Items.Count + 1 : 1);
        if (_diagnostics.IsFull || (_diagnostics.IsTrial && _diagnostics.HasErrors))
        {
            return Condition.False;
        }

        return new Labelled(syntax.Location, Unlabelled(syntax));
    }

    private Condition Unlabelled(ConditionSyntax syntax) =>
        syntax switch
        {
            JunctionSyntax { IsAnd: true } all => Conjunction(all.Operands, start: 0),
            JunctionSyntax any => Condition.Or(any.Operands.Select(Bind)),
            NotSyntax not => Condition.Not(Bind(not.Operand)),
            SignedInSyntax => new Present(new UserValue(_context.UserType)),
            TestSyntax { Value: LiteralSyntax { Value: bool truth } } => Condition.Of(truth),
            TestSyntax { Value: PathSyntax { Names: [var name] } } when _paths.IsRelation(name.Text) => Relation(
                name,
                _paths.This,
                [],
                bound: null
            ),
            RelationCallSyntax call => Relation(call.Name, _paths.This, call.Arguments, bound: null),
            TypeTestSyntax test => _typeTests.Bind(test, () => Condition.True),
            TestSyntax test => _comparisons.IsTrue(test.Value),
            ComparisonSyntax comparison => _comparisons.Bind(comparison),
            QuantifierSyntax quantifier => Quantify(quantifier),
            DelegationSyntax delegation => _paths.Some(delegation.Target, null, (target, _) =>
                Delegate(delegation, target)
            ),
            HostConditionSyntax host => host.Condition,
            _ => Condition.False,
        };

    /// <summary>
    /// Joins the operands from <paramref name="start"/> on. A name after <c>is</c> holds for the rest.
    /// </summary>
    private Condition Conjunction(IReadOnlyList<ConditionSyntax> operands, int start)
    {
        List<Condition> bound = [];
        for (var i = start; i < operands.Count; i++)
        {
            if (operands[i] is TypeTestSyntax { Variable: { } name } test && !Names.IsReserved(name.Text))
            {
                var next = i + 1;
                bound.Add(_typeTests.Bind(test, () => Conjunction(operands, next)));
                break;
            }

            bound.Add(Bind(operands[i]));
        }

        return Condition.And(bound);
    }

    private Condition Quantify(QuantifierSyntax syntax)
    {
        if (
            syntax.Variable is
            { Text: "user" or "this" or "now" or "today" or "true" or "false" or "null" or "signed_in" } reserved
        )
        {
            _diagnostics.Error(
                Codes.Syntax,
                reserved.Location,
                $"'{reserved.Text}' is a keyword and cannot name a variable.",
                "Choose another name, such as 'x'."
            );
        }

        if (syntax is { IsAll: true, Body: null })
        {
            _diagnostics.Error(
                Codes.Syntax,
                syntax.Location,
                "'all()' without a condition always holds.",
                "Write 'all(x => …)', or 'any()' to test that there is an element."
            );
        }

        // `all` holds when no element fails the body.
        Condition Sought()
        {
            if (syntax.Body is null)
            {
                return Condition.True;
            }

            return syntax.IsAll ? Condition.Not(Bind(syntax.Body)) : Bind(syntax.Body);
        }

        var some = _paths.Some(syntax.Source, syntax.Variable?.Text, (_, _) => Sought());
        return syntax.IsAll ? Condition.Not(some) : some;
    }

    private Condition Delegate(DelegationSyntax syntax, Variable target)
    {
        if (target.Type.Kind is not (TypeKind.Object or TypeKind.Context or TypeKind.Unknown))
        {
            _diagnostics.Error(
                Codes.TypeMismatch,
                syntax.Target.Location,
                $"'{syntax.Target.Location.Excerpt}' is {target.Type}, which is not a resource.",
                "Name the related object itself, not its key."
            );
            return Condition.False;
        }

        if (!syntax.IsRelation)
        {
            return new Permission(_context.KnownPrivilege(syntax.Name, _diagnostics), target, syntax.Bound);
        }

        return Relation(syntax.Name, target, syntax.Arguments, syntax.Bound);
    }

    private RelationUse Relation(NameSyntax name, Variable target, IReadOnlyList<ValueSyntax> arguments, int? bound)
    {
        // With types at hand, an unknown target has been reported already.
        var isUnknown = target.Type == BuiltInTypes.Unknown;
        if (!_hasRelation(name.Text, target.Type) && !(isUnknown && _context.Types.HasTypes))
        {
            _diagnostics.Error(
                Codes.UnknownRelation,
                name.Location,
                isUnknown
                    ? $"No resource has a relation '{name.Text}'."
                    : $"{target.Type} has no relation '{name.Text}'.",
                _diagnostics.Suggest(
                    name.Text,
                    _relations,
                    $"Declare it in a resource block: 'relation {name.Text} = …'."
                )
            );
        }

        return new RelationUse(name.Text, target, _arguments.Bind(name, target.Type, arguments), bound);
    }
}
