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

    public ConditionBinder(
        BindingContext context,
        Func<string, TypeSymbol, bool> hasRelation,
        IEnumerable<string> relations,
        TypeSymbol resource,
        DiagnosticBag diagnostics
    )
    {
        _context = context;
        _hasRelation = hasRelation;
        _relations = relations;
        _diagnostics = diagnostics;
        _paths = new PathBinder(context, hasRelation, relations, resource, diagnostics);
        _comparisons = new ComparisonBinder(_paths, diagnostics);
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
            JunctionSyntax junction => Condition.Join(junction.IsAnd, junction.Operands.Select(Bind)),
            NotSyntax not => Condition.Not(Bind(not.Operand)),
            SignedInSyntax => new Present(new UserValue(_context.UserType)),
            TestSyntax { Value: LiteralSyntax { Value: bool truth } } => Condition.Of(truth),
            TestSyntax { Value: PathSyntax { Names: [var name] } } when _paths.IsRelation(name.Text) => new RelationUse(
                name.Text,
                _paths.This,
                null
            ),
            TestSyntax test => _comparisons.IsTrue(test.Value),
            ComparisonSyntax comparison => _comparisons.Bind(comparison),
            QuantifierSyntax quantifier => Quantify(quantifier),
            DelegationSyntax delegation => _paths.Some(delegation.Target, null, (target, _) =>
                Delegate(delegation, target)
            ),
            HostConditionSyntax host => host.Condition,
            _ => Condition.False,
        };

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

        // With types at hand, an unknown target has been reported already.
        if (
            !_hasRelation(syntax.Name.Text, target.Type)
            && !(target.Type == BuiltInTypes.Unknown && _context.Types.HasTypes)
        )
        {
            _diagnostics.Error(
                Codes.UnknownRelation,
                syntax.Name.Location,
                target.Type == BuiltInTypes.Unknown
                    ? $"No resource has a relation '{syntax.Name.Text}'."
                    : $"{target.Type} has no relation '{syntax.Name.Text}'.",
                _diagnostics.Suggest(
                    syntax.Name.Text,
                    _relations,
                    $"Declare it in a resource block: 'relation {syntax.Name.Text} = …'."
                )
            );
        }

        return new RelationUse(syntax.Name.Text, target, syntax.Bound);
    }
}
