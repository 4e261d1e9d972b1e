using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Printing;

/// <summary>
/// Writes a condition in the policy's syntax. Two things have none: C# code is
/// <c>{C#: …}</c>, and what is said of an update's new values (a free <see cref="Variable"/> 1) is <c>then (…)</c>.
/// </summary>
internal sealed class ConditionPrinter
{
    private const int LongestText = 2000;

    private readonly IReadOnlyDictionary<string, string> _privileges;
    private int _testsLeft = LongestText;

    private ConditionPrinter(IReadOnlyDictionary<string, string> privileges) => _privileges = privileges;

    /// <summary>The text, cut short with an ellipsis when it is very long.</summary>
    /// <param name="condition">The condition.</param>
    /// <param name="privileges">The spelling of each privilege by its key.</param>
    public static string Print(Condition condition, IReadOnlyDictionary<string, string> privileges)
    {
        var text = new ConditionPrinter(privileges).Print(condition, new Scope([], 0, IsAfter: false), inAnd: false);
        if (text.Length <= LongestText)
        {
            return text;
        }

        var end = char.IsHighSurrogate(text[LongestText - 1]) ? LongestText - 1 : LongestText;
        return text[..end] + "…";
    }

    private string Print(Condition condition, Scope scope, bool inAnd, bool negated = false)
    {
        if (--_testsLeft < 0)
        {
            return "…";
        }

        if (scope.IsNew(condition))
        {
            return $"then ({Print(condition, scope with { IsAfter = true }, inAnd: false, negated)})";
        }

        var not = negated ? "not " : "";
        return condition switch
        {
            Truth truth => truth.Holds != negated ? "true" : "false",
            Labelled label => Print(label.Body, scope, inAnd, negated),
            NamedCondition named => Print(named.Written, new Scope([], 0, IsAfter: true), inAnd, negated),
            Negation negation => Print(negation.Operand, scope, inAnd, !negated),
            Junction junction => negated || (inAnd && !junction.IsAnd)
                ? $"{not}({Join(junction, scope)})"
                : Join(junction, scope),
            Present { Value: UserValue } => not + "signed_in",
            Present { Value: ConvertValue { Type.Kind: TypeKind.Object } cast } =>
                $"{scope.Text(cast)} is {not}{cast.Type.Name}",
            Present present => $"{scope.Text(present.Value)} {(negated ? "==" : "!=")} null",
            OneOf oneOf => $"{scope.Text(oneOf.Value)} {not}in [{Options(oneOf, scope)}]",
            Comparison comparison => Compare(comparison, scope, negated),
            TextTest test => $"{not}{scope.Text(test.Text)} {Words(test.Operator)} {scope.Text(test.Part)}",
            Delegation use => not + Use(use, scope),
            Exists exists => Quantify(exists, scope, inAnd, negated),
            _ => throw new ArgumentOutOfRangeException(nameof(condition)),
        };
    }

    private string Join(Junction junction, Scope scope)
    {
        var operands = junction
            .Operands.Where(operand => !scope.IsNew(operand))
            .Append(Condition.Join(junction.IsAnd, junction.Operands.Where(scope.IsNew)));
        return string.Join(
            junction.IsAnd ? " and " : " or ",
            operands
                .Where(operand => operand is not Truth)
                .Take(LongestText)
                .Select(operand => Print(operand, scope, junction.IsAnd))
        );
    }

    private static string Options(OneOf test, Scope scope) =>
        string.Join(", ", test.Options.Take(LongestText).Select(scope.Text));

    private static string Compare(Comparison test, Scope scope, bool negated)
    {
        var flip = test.Left is Constant && test.Right is not Constant;
        var (left, right) = flip ? (test.Right, test.Left) : (test.Left, test.Right);
        if (test.Comparator == Comparator.Equal)
        {
            return right is Constant { Content: true } && left is not Constant
                ? (negated ? "not " : "") + scope.Text(left)
                : $"{scope.Text(left)} {(negated ? "!=" : "==")} {scope.Text(right)}";
        }

        // A missing value is neither less nor greater, so `not (a < b)` is not `a >= b`.
        var symbol = (flip ? ">" : "<") + (test.Comparator == Comparator.Less ? "" : "=");
        var text = $"{scope.Text(left)} {symbol} {scope.Text(right)}";
        return negated ? $"not ({text})" : text;
    }

    private static string Words(TextOperator test) =>
        test switch
        {
            TextOperator.StartsWith => "starts with",
            TextOperator.EndsWith => "ends with",
            _ => "contains",
        };

    private string Use(Delegation use, Scope scope)
    {
        var subject = scope.Text(use.Subject);
        var bound = use.Bound is null ? "" : $" up to {use.Bound}";
        if (use is Permission)
        {
            return $"can {Names.Quote(_privileges.GetValueOrDefault(use.Name, use.Name))} {subject}{bound}";
        }

        var call =
            use.Arguments.Count == 0 ? use.Name : $"{use.Name}({string.Join(", ", use.Arguments.Select(scope.Text))})";
        return subject == "this" && use.Bound is null ? call : $"{call} of {subject}{bound}";
    }

    private string Quantify(Exists exists, Scope scope, bool inAnd, bool negated)
    {
        var source = scope.Text(exists.Source);
        var element = exists.Variable;
        var body = exists.Body;
        var not = negated ? "not " : "";
        while (body is Labelled label)
        {
            body = label.Body;
        }

        var isPath = body switch
        {
            Exists inner => inner.Source.Uses(element) && !inner.Body.Uses(element),
            Delegation use => use.Subject.Uses(element),
            Comparison or OneOf or TextTest => exists.Source is ClaimValue && body.Uses(element),
            _ => false,
        };
        if (isPath)
        {
            return Print(body, scope.Calling(element, source), inAnd, negated);
        }

        if (
            body is Comparison { Comparator: Comparator.Equal } test
            && test.Left.Equals(element)
            && !test.Right.Uses(element)
        )
        {
            return $"{scope.Text(test.Right)} {not}in {source}";
        }

        var name = scope.Depth < 3 ? "xyz".Substring(scope.Depth, 1) : $"x{scope.Depth + 1}";
        var within = scope.Calling(element, name) with { Depth = scope.Depth + 1 };
        if (body == Condition.True)
        {
            return $"{not}{source}.any()";
        }

        return negated && body is Negation all
            ? $"{source}.all({name} => {Print(all.Operand, within, inAnd: false)})"
            : $"{not}{source}.any({name} => {Print(body, within, inAnd: false)})";
    }

    private sealed record Scope(Dictionary<int, string> Names, int Depth, bool IsAfter)
    {
        public bool IsNew(Condition condition) => !IsAfter && Names.Count == 0 && condition.Free is [{ Index: 1 }];

        public string Text(Value value) => ValuePrinter.Print(value, Names);

        public Scope Calling(Variable variable, string name) =>
            this with
            {
                Names = new(Names) { [variable.Index] = name },
            };
    }
}
