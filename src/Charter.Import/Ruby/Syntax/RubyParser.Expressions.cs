using System.Globalization;

namespace Charter.Import.Ruby;

// Operators and values.
internal sealed partial class RubyParser
{
    private static int PrecedenceOf(RubyToken token) =>
        token.Kind != RubyTokenKind.Punctuation
            ? 0
            : token.Text switch
            {
                ".." or "..." => 1,
                "||" => 2,
                "&&" => 3,
                "==" or "!=" or "===" or "=~" or "!~" or "<=>" => 4,
                "<" or "<=" or ">" or ">=" => 5,
                "|" or "^" => 6,
                "&" => 7,
                "<<" or ">>" => 8,
                "+" or "-" => 9,
                "*" or "/" or "%" => 10,
                "**" => 11,
                _ => 0,
            };

    // Unlike && and ||, `and` and `or` rank alike: `a or b and c` is `(a or b) and c`.
    private RubyNode ReadLogic()
    {
        var left = ReadNegation();
        while (Current.Is("and") || Current.Is("or"))
        {
            var sign = Take().Text == "and" ? "&&" : "||";
            SkipNewlines();
            var right = ReadNegation();
            left = Bounded(new OperatorNode(left.Start, right.End, sign, left, right));
        }

        return left;
    }

    private RubyNode ReadNegation()
    {
        var start = Current.Start;
        if (!Accept("not"))
        {
            return ReadExpression();
        }

        SkipNewlines();
        var operand = Nested(ReadNegation, _leavesDo);
        return new OperatorNode(start, operand.End, "!", operand);
    }

    private RubyNode ReadExpression()
    {
        var left = ReadBinary(1);
        if (Current.Is("?"))
        {
            var mark = Take();
            var then = ReadOperand();
            SkipNewlines();
            Close(":", mark);
            var otherwise = ReadOperand();
            return new ConditionalNode(left.Start, otherwise.End, left, then, otherwise);
        }

        if (Current is not { Kind: RubyTokenKind.Punctuation, Text: [.., '='] })
        {
            return left;
        }

        var target = left is CallNode { Receiver: null, IsPlain: true } ? Declare(_tokens[_at - 1]) : left;
        return new AssignmentNode(target, Take().Text, ReadOperand());
    }

    private RubyNode ReadOperand()
    {
        SkipNewlines();
        return Nested(ReadExpression, _leavesDo);
    }

    private RubyNode ReadBinary(int precedence)
    {
        var left = ReadUnary();
        while (PrecedenceOf(Current) >= precedence)
        {
            var found = PrecedenceOf(Current);
            var sign = Take().Text;
            SkipNewlines();
            var isEndless = found == 1 && (Current.Is("]") || ClosesBody(Current));
            var right = isEndless ? new OpaqueNode(LastEnd, LastEnd, "", []) : ReadBinary(found + 1);
            left = Bounded(new OperatorNode(left.Start, right.End, sign, left, right));
        }

        return left;
    }

    private RubyNode ReadUnary()
    {
        if (Current.Is("-") && Next is { Kind: RubyTokenKind.Number, SpaceBefore: false })
        {
            return ReadCalls(Number(Take().Start, "-" + Take().Text));
        }

        if (Current is not { Kind: RubyTokenKind.Punctuation, Text: "!" or "-" or "+" or "~" or "*" or "**" or "&" })
        {
            return ReadCalls(ReadPrimary());
        }

        var sign = Take();
        var operand = Nested(ReadUnary, _leavesDo);
        return new OperatorNode(sign.Start, operand.End, sign.Text, operand);
    }

    private RubyNode Number(int start, string digits) =>
        digits.Length < 19 && decimal.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? new LiteralNode(start, LastEnd, new NumberValue(number))
            : new OpaqueNode(start, LastEnd, digits, []);

    private RubyNode ReadPrimary()
    {
        var token = Current;
        switch (token.Kind)
        {
            case RubyTokenKind.Number:
                return Number(token.Start, Take().Text);
            case RubyTokenKind.Symbol:
                return Text(Take(), token.Words[0], isSymbol: true);
            case RubyTokenKind.String:
                List<TokenPart> parts = [];
                while (Current.Kind == RubyTokenKind.String)
                {
                    parts.AddRange(Take().Words[0]);
                }

                return Text(token with { End = LastEnd }, parts, isSymbol: false);
            case RubyTokenKind.Words or RubyTokenKind.Symbols:
                return new ArrayNode(
                    Take().Start,
                    token.End,
                    [.. token.Words.Select(word => Text(token, word, token.Kind == RubyTokenKind.Symbols))]
                );
            case RubyTokenKind.Opaque:
                return new OpaqueNode(Take().Start, token.End, "", []);
            case RubyTokenKind.Keyword:
                return ReadKeyword();
            case RubyTokenKind.Constant when !TakesArguments():
                return new ConstantNode(Take().Start, token.End, token.Text);
            case RubyTokenKind.Identifier when _locals.Exists(scope => scope.Contains(token.Text)) && !TakesArguments():
                return new LocalNode(Take().Start, token.End, token.Text);
            case RubyTokenKind.Identifier or RubyTokenKind.Constant:
                return ReadCall(receiver: null, Take());
            default:
                return ReadBracketed();
        }
    }

    // `role role do` calls the method although a variable has its name.
    private bool TakesArguments() =>
        (Next.Is("(") && !Next.SpaceBefore)
        || Next.Kind
            is not (RubyTokenKind.Keyword or RubyTokenKind.Punctuation or RubyTokenKind.Newline or RubyTokenKind.End);

    private RubyNode ReadBracketed()
    {
        var token = Current;
        if (Accept("("))
        {
            var body = ReadBody();
            Close(")", token);
            return new SequenceNode(token.Start, LastEnd, [.. body.Children]);
        }

        if (Accept("["))
        {
            var items = ReadArgumentsUpTo("]", token);
            return new ArrayNode(token.Start, LastEnd, items);
        }

        if (Accept("{"))
        {
            var entries = ReadArgumentsUpTo("}", token);
            return entries is [] or [HashNode]
                ? new HashNode(token.Start, LastEnd, [.. entries.SelectMany(hash => hash.Children)])
                : throw input.SyntaxError(token.Start, "A hash holds pairs, such as ':key => value' or 'key: value'.");
        }

        if (Accept("->"))
        {
            while (!Current.Is("{") && !Current.Is("do") && Current.Kind != RubyTokenKind.End)
            {
                Take();
            }

            var block = Current.Kind == RubyTokenKind.End ? throw Unexpected("'->' needs a block") : ReadBlock();
            return new OpaqueNode(token.Start, LastEnd, "->", [block]);
        }

        return Next.Kind == RubyTokenKind.Constant && Accept("::")
            ? new ConstantNode(token.Start, Current.End, Take().Text)
            : throw Unexpected("a value must come first");
    }

    private TextNode Text(RubyToken token, List<TokenPart> parts, bool isSymbol)
    {
        RubyNode Read(TokenPart part) =>
            part.Code is null
                ? new LiteralNode(token.Start, token.End, new StringValue(part.Text))
                : ReadInterpolation(token, part.Code);

        return new(token.Start, token.End, parts.ConvertAll(Read), isSymbol);
    }

    private SequenceNode ReadInterpolation(RubyToken token, List<RubyToken> code)
    {
        var outerTokens = _tokens;
        var outerAt = _at;
        _tokens = code;
        _at = 0;
        var statements = Nested(ReadProgram);
        _tokens = outerTokens;
        _at = outerAt;
        return new(token.Start, token.End, statements);
    }
}
