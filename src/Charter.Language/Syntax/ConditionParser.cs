using System.Globalization;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>
/// Parses conditions. Chains of <c>and</c> and <c>or</c> are lists, so only real nesting uses the stack.
/// </summary>
internal sealed partial class ConditionParser(TokenReader tokens)
{
    private const decimal LongestShiftInSeconds = 1000m * 366 * 86_400;

    private static readonly string[] Operators = ["==", "!=", "<", "<=", ">", ">=", "in", "contains"];

    private static readonly string[] StatementWords = ["title", "description", "includes", "relation"];
    private static readonly HashSet<string> NeverValues =
    [
        "and",
        "or",
        "not",
        "in",
        "of",
        "if",
        "then",
        "allow",
        "deny",
    ];

    private int _depth;

    // `is` before a value is another language's `==`.
    private bool AtTypeTest =>
        tokens.Current.Is("is") && IsTypeWord(tokens.Second.Is("not") ? tokens.Third : tokens.Second);

    private bool AtQuantifier =>
        tokens.Second is { Kind: TokenKind.Word, Text: "any" or "all" or "Any" or "All" } && tokens.Third.Is("(");

    public ConditionSyntax Parse()
    {
        _depth = 0;
        return Junction(isAnd: false);
    }

    private ConditionSyntax Junction(bool isAnd)
    {
        var start = tokens.Here;
        var (word, symbol) = isAnd ? ("and", "&&") : ("or", "||");
        var first = isAnd ? Negation() : Junction(isAnd: true);
        List<ConditionSyntax>? operands = null;
        while (tokens.Accept(word) || tokens.AcceptMisspelt(symbol, word))
        {
            operands ??= [first];
            operands.Add(isAnd ? Negation() : Junction(isAnd: true));
        }

        return operands is null ? first : new JunctionSyntax(isAnd, operands, tokens.From(start));
    }

    private ConditionSyntax Negation()
    {
        var start = tokens.Here;
        if (!tokens.Accept("not") && !tokens.AcceptMisspelt("!", "not"))
        {
            return Test();
        }

        // `not (…)` is one level, which the bracket counts.
        return new NotSyntax(tokens.Current.Is("(") ? Test() : Nested(Negation), tokens.From(start));
    }

    private T Nested<T>(Func<T> parse)
    {
        if (++_depth > Limits.Nesting)
        {
            throw TooDeep();
        }

        var result = parse();
        _depth--;
        return result;
    }

    private TokenReader.SyntaxException TooDeep() =>
        tokens.Fail(
            Codes.TooDeep,
            tokens.Here,
            $"The condition nests deeper than the limit of {Limits.Nesting} levels.",
            "Flatten it, or give parts of it names as relations."
        );

    private ConditionSyntax Test()
    {
        var start = tokens.Here;
        if (tokens.Accept("("))
        {
            var inner = Nested(() => Junction(isAnd: false));
            tokens.Expect(")", "Close the bracket.");
            return inner;
        }

        if (tokens.Accept("signed_in"))
        {
            return new SignedInSyntax(start);
        }

        if (tokens.Current.Is("can") && (tokens.Second.Kind == TokenKind.String || IsValueWord(tokens.Second)))
        {
            tokens.Skip();
            return Delegation(isRelation: false, tokens.Take(), [], start);
        }

        if (IsValueWord(tokens.Current) && (tokens.Second.Is("of") || tokens.Second.Is("(")))
        {
            return Relation();
        }

        var left = Value();
        if (left is PathSyntax path && tokens.Accept("."))
        {
            return Quantifier(path);
        }

        if (left is PathSyntax subject && AtTypeTest)
        {
            return TypeTest(subject);
        }

        return Operator() is { } found
            ? new ComparisonSyntax(left, found, Value(), tokens.From(start))
            : new TestSyntax(left);
    }

    private static bool IsValueWord(Token token) => token.Kind == TokenKind.Word && !NeverValues.Contains(token.Text);

    private static bool IsTypeWord(Token token) => token.Kind == TokenKind.Word && !Names.IsReserved(token.Text);

    private ConditionSyntax Relation()
    {
        var name = tokens.Take();
        var arguments = tokens.Accept("(") ? Nested(() => Items(")")) : [];
        return tokens.Accept("of")
            ? Delegation(isRelation: true, name, arguments, name.Location)
            : new RelationCallSyntax(name, arguments, tokens.From(name.Location));
    }

    private ConditionSyntax TypeTest(PathSyntax subject)
    {
        tokens.Skip();
        var isNegated = tokens.Accept("not");
        var type = tokens.TypeName();
        var isNamed = IsValueWord(tokens.Current) && !StatementWords.Any(tokens.Current.Is) && !tokens.AtStatement;
        if (isNegated && isNamed)
        {
            throw tokens.Fail(
                Codes.Syntax,
                tokens.Here,
                "After 'is not' there is no object to name.",
                "Remove the name."
            );
        }

        var variable = isNamed ? tokens.Take() : null;
        var test = new TypeTestSyntax(subject, type, variable, tokens.From(subject.Location));
        return isNegated ? new NotSyntax(test, test.Location) : test;
    }

    private string? Operator()
    {
        if (tokens.Current.Is("starts") || tokens.Current.Is("ends"))
        {
            var words = tokens.Take().Text + " with";
            tokens.Expect("with", $"Write '{words}'.");
            return words;
        }

        if (tokens.Current.Is("not") && tokens.Second.Is("in"))
        {
            tokens.Skip();
            tokens.Skip();
            return "not in";
        }

        if (Operators.FirstOrDefault(tokens.Accept) is { } found)
        {
            return found;
        }

        if (tokens.Current.Is("is") && tokens.Second.Is("not"))
        {
            tokens.AcceptMisspelt("is", "!=");
            tokens.Skip();
            return "!=";
        }

        if (tokens.AcceptMisspelt("=", "==") || tokens.AcceptMisspelt("is", "=="))
        {
            return "==";
        }

        return tokens.AcceptMisspelt("<>", "!=") ? "!=" : null;
    }

    private DelegationSyntax Delegation(bool isRelation, NameSyntax name, List<ValueSyntax> arguments, Location start)
    {
        var target =
            IsValueWord(tokens.Current) && !tokens.AtStatement
                ? Path()
                : throw tokens.Expected("a path", "Name the related object, or write 'this' for the record itself.");
        int? bound = tokens.Accept("up") ? Bound() : null;
        return new DelegationSyntax(isRelation, name, target, arguments, bound, tokens.From(start));
    }

    private int Bound()
    {
        tokens.Expect("to", "Write 'up to' and a number of steps.");
        if (tokens.Current.Kind != TokenKind.Number)
        {
            throw tokens.Expected("a number of steps", "Write, for example, 'up to 8'.");
        }

        var steps = tokens.Take();
        var isWhole = int.TryParse(steps.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var count);
        if (isWhole && count is >= 1 and <= Limits.RecursionBound)
        {
            return count;
        }

        throw tokens.Fail(
            Codes.BadBound,
            steps.Location,
            $"A recursion bound is a whole number from 1 to the limit of {Limits.RecursionBound}.",
            "Lower it. For deeper trees, store each row's ancestors and test them with 'any'."
        );
    }

    private QuantifierSyntax Quantifier(PathSyntax source)
    {
        var isAll = tokens.AcceptMisspelt("All", "all") || tokens.Accept("all");
        if (!isAll && !tokens.AcceptMisspelt("Any", "any"))
        {
            tokens.Skip();
        }

        tokens.Skip();
        NameSyntax? variable = null;
        ConditionSyntax? body = null;
        if (!tokens.Current.Is(")"))
        {
            variable =
                IsValueWord(tokens.Current) && tokens.Second.Is("=>")
                    ? tokens.Take()
                    : throw tokens.Expected("a variable and '=>'", "Write, for example, 'any(x => x.Active)'.");
            tokens.Skip();
            body = Nested(() => Junction(isAnd: false));
        }

        tokens.Expect(")", "Close the bracket.");
        return new QuantifierSyntax(source, isAll, variable, body, tokens.From(source.Location));
    }
}
