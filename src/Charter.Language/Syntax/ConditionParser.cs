using System.Globalization;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>
/// Parses conditions. Chains of <c>and</c> and <c>or</c> are lists, so only real nesting uses the stack.
/// </summary>
internal sealed class ConditionParser(TokenReader tokens)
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

    private ValueSyntax Value()
    {
        var start = tokens.Here;
        if (tokens.Current.Kind == TokenKind.String)
        {
            return new LiteralSyntax(tokens.Take().Text, start);
        }

        if (
            tokens.Current.Kind == TokenKind.Number
            || (tokens.Current.Is("-") && tokens.Second.Kind == TokenKind.Number)
        )
        {
            return new LiteralSyntax(tokens.Accept("-") ? -Number() : Number(), tokens.From(start));
        }

        if (tokens.Current.Is("true") || tokens.Current.Is("false"))
        {
            return new LiteralSyntax(tokens.Take().Text == "true", start);
        }

        if (tokens.Accept("null") || tokens.AcceptMisspelt("nil", "null"))
        {
            return new LiteralSyntax(null, start);
        }

        if (tokens.Accept("["))
        {
            return new ListSyntax(Nested(() => Items("]")), tokens.From(start));
        }

        if (!IsValueWord(tokens.Current) || tokens.AtStatement)
        {
            throw tokens.Expected("a value", "Write a member such as 'Published', a relation, 'user' or a literal.");
        }

        ValueSyntax value = tokens.Current.Is("now") || tokens.Current.Is("today") ? Clock() : Path();
        if (!tokens.Current.Is("+") && !tokens.Current.Is("-"))
        {
            return value;
        }

        if (!IsValueWord(tokens.Second))
        {
            return new ShiftSyntax(value, Shift(), tokens.From(start));
        }

        var isSubtracted = tokens.Take().Text == "-";
        return new DateSumSyntax(value, isSubtracted, Path(), tokens.From(start));
    }

    private ClockSyntax Clock()
    {
        var word = tokens.Take();
        if (tokens.Current.Is("."))
        {
            throw tokens.Fail(
                Codes.UnknownMember,
                word.Location,
                $"'{word.Text}' has no members: it can only be compared with a date.",
                "For the hour or the day of the week, declare an input that holds it in the right time zone."
            );
        }

        return new ClockSyntax(word.Text == "today", word.Location);
    }

    private List<ValueSyntax> Items(string close)
    {
        List<ValueSyntax> items = [];
        while (!tokens.Accept(close))
        {
            items.Add(Value());
            if (!tokens.Current.Is(close))
            {
                tokens.Expect(",", $"Separate the values with commas, and end the list with '{close}'.");
            }
        }

        return items;
    }

    private decimal Number()
    {
        var number = tokens.Take();
        if (decimal.TryParse(number.Text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value))
        {
            return value;
        }

        throw tokens.Fail(
            Codes.BadLiteral,
            number.Location,
            "This is not a number that a policy can hold.",
            "Use at most 28 digits and one point."
        );
    }

    private TimeSpan Shift()
    {
        var sign = tokens.Take().Text == "-" ? -1 : 1;
        var start = tokens.Here;
        var count =
            tokens.Current.Kind == TokenKind.Number
                ? Number()
                : throw tokens.Expected(
                    "a length of time",
                    "Only time can be added or taken away, as in 'now - 2 days'."
                );
        var unit =
            tokens.Current.Kind != TokenKind.Word
                ? 0
                : tokens.Current.Text switch
                {
                    "second" or "seconds" => 1,
                    "minute" or "minutes" => 60,
                    "hour" or "hours" => 3_600,
                    "day" or "days" => 86_400,
                    _ => 0,
                };
        if (unit == 0)
        {
            throw tokens.Expected("a unit of time", "Write seconds, minutes, hours or days.");
        }

        tokens.Skip();
        return count == decimal.Truncate(count) && count <= LongestShiftInSeconds / unit
            ? TimeSpan.FromTicks(sign * (long)count * unit * TimeSpan.TicksPerSecond)
            : throw tokens.Fail(
                Codes.BadLiteral,
                tokens.From(start),
                "A length of time is a whole number of units, up to 1,000 years.",
                "Change the number or the unit."
            );
    }

    /// <summary>Reads a path, and stops at the dot before <c>any(</c> or <c>all(</c>.</summary>
    private PathSyntax Path()
    {
        List<NameSyntax> names = [tokens.Take()];
        while (tokens.Current.Is(".") && !AtQuantifier)
        {
            tokens.Skip();
            names.Add(
                tokens.Current.Kind is TokenKind.Word or TokenKind.String
                    ? tokens.Take()
                    : throw tokens.Expected("a member", "Write its name after the dot.")
            );
            if (names.Count > Limits.Nesting)
            {
                throw TooDeep();
            }

            if (tokens.Accept("(") && !tokens.Accept(")"))
            {
                throw NoArguments(names);
            }
        }

        return new PathSyntax(names);
    }

    private TokenReader.SyntaxException NoArguments(List<NameSyntax> path)
    {
        var method = path[path.Count - 1];
        var suggestion = method.Text switch
        {
            "StartsWith" or "EndsWith" => "Write 'Text starts with x' or 'Text ends with x'.",
            "Count" or "count" => "A policy cannot count. Write 'Collection.any(x => …)', or supply a relation in C#.",
            _ => "Write 'x in Collection', 'Collection.any(x => …)' or 'Text contains x', or supply a relation in C#.",
        };
        return tokens.Fail(Codes.Syntax, method.Location, "A policy cannot pass arguments to a method.", suggestion);
    }
}
