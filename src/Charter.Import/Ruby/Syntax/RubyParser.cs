namespace Charter.Import.Ruby;

/// <summary>Reads Ruby statements. It stops at the first syntax error, as Ruby does.</summary>
internal sealed partial class RubyParser(InputText input, List<RubyToken> tokens)
{
    // Chains such as a.b.c and a + b + c nest without brackets, so they have a bound of their own.
    private const int MaxHeight = 400;

    // The local variables in scope, since `x [1]` is an index if x is one and a call if it is not.
    private readonly List<HashSet<string>> _locals =
    [
        [],
    ];
    private List<RubyToken> _tokens = tokens;
    private int _at;
    private int _depth;

    // Among the arguments of a call without brackets, `do` belongs to that call.
    private bool _leavesDo;

    private RubyToken Current => _tokens[_at];

    private RubyToken Next => _tokens[Math.Min(_at + 1, _tokens.Count - 1)];

    private int LastEnd => _at == 0 ? 0 : _tokens[_at - 1].End;

    public List<RubyNode> ReadProgram()
    {
        var statements = ReadStatements();
        return Current.Kind == RubyTokenKind.End ? statements : throw Unexpected("nothing is open that it could close");
    }

    private static bool ClosesBody(RubyToken token) =>
        token.Kind == RubyTokenKind.End
        || (
            token.Kind is RubyTokenKind.Keyword or RubyTokenKind.Punctuation
            && token.Text is "end" or "}" or ")" or "else" or "elsif" or "when" or "rescue" or "ensure"
        );

    private RubyToken Take() => Current.Kind == RubyTokenKind.End ? Current : _tokens[_at++];

    private bool Accept(string text)
    {
        var found = Current.Is(text);
        _at += found ? 1 : 0;
        return found;
    }

    private void Close(string text, RubyToken opening)
    {
        if (!Accept(text))
        {
            throw Current.Kind == RubyTokenKind.End
                ? input.SyntaxError(opening.Start, $"This '{opening.Text}' is never closed. Add '{text}'.")
                : Unexpected($"'{opening.Text}' on line {input.PlaceOf(opening.Start).Line} needs its '{text}'");
        }
    }

    private void SkipNewlines()
    {
        while (Current.Kind == RubyTokenKind.Newline)
        {
            _at++;
        }
    }

    private ImportException Unexpected(string reason) =>
        input.SyntaxError(
            Current.Start,
            Current.Kind switch
            {
                RubyTokenKind.End => $"The text ends too early: {reason}.",
                RubyTokenKind.Newline => $"The line ends too early: {reason}.",
                _ => $"Unexpected '{Lines.Shorten(Current.Text)}': {reason}.",
            }
        );

    private T Nested<T>(Func<T> read, bool leavesDo = false)
    {
        input.CheckNesting(++_depth, Current.Start);
        var outer = _leavesDo;
        _leavesDo = leavesDo;
        var result = read();
        _leavesDo = outer;
        _depth--;
        return result;
    }

    private RubyNode Bounded(RubyNode node) =>
        node.Height <= MaxHeight
            ? node
            : throw input.LimitError(
                node.Start,
                $"This expression chains more than {MaxHeight} operators or calls, which is the limit. Split it."
            );

    private List<RubyNode> ReadStatements()
    {
        List<RubyNode> statements = [];
        for (SkipNewlines(); !ClosesBody(Current); SkipNewlines())
        {
            statements.Add(ReadStatement());
            if (Current.Kind != RubyTokenKind.Newline && !ClosesBody(Current))
            {
                throw Unexpected("a comma, an operator or a line break must come first");
            }
        }

        return statements;
    }

    private SequenceNode ReadBody()
    {
        var start = LastEnd;
        var statements = Nested(ReadStatements);
        return new(start, Current.Start, statements);
    }

    private RubyNode ReadStatement()
    {
        var first = _at;
        var statement = ReadLogic();
        if (statement is AssignmentNode assignment && Accept(","))
        {
            var rest = Nested(() => ReadArguments(closer: null));
            statement = new AssignmentNode(
                assignment.Target,
                assignment.Sign,
                new ArrayNode(assignment.Value.Start, LastEnd, [assignment.Value, .. rest])
            );
        }
        else if (Current.Is(","))
        {
            statement = ReadMultipleAssignment(first);
        }

        while (Current is { Kind: RubyTokenKind.Keyword, Text: "if" or "unless" or "while" or "until" or "rescue" })
        {
            var keyword = Take().Text;
            SkipNewlines();
            var test = ReadLogic();
            statement = Bounded(
                keyword switch
                {
                    "if" => new ConditionalNode(statement.Start, test.End, test, statement, null),
                    "unless" => new ConditionalNode(statement.Start, test.End, test, null, statement),
                    _ => new OpaqueNode(statement.Start, test.End, keyword, [statement, test]),
                }
            );
        }

        return statement;
    }

    // `a, b = 1, 2` is not followed, but the variables that it sets must be known.
    private OpaqueNode ReadMultipleAssignment(int first)
    {
        var comma = _at;
        while (!Current.Is("=") && Current.Kind is not (RubyTokenKind.Newline or RubyTokenKind.End))
        {
            _at++;
        }

        if (!Current.Is("="))
        {
            _at = comma;
            throw Unexpected("there is no call or list that it could belong to");
        }

        var names = _tokens[first.._at]
            .Where(token => token.Kind is RubyTokenKind.Identifier or RubyTokenKind.Constant)
            .Select(Declare)
            .ToList();
        Take();
        var values = Nested(() => ReadArguments(closer: null));
        var handOver = new CallNode(values[0].Start, LastEnd, null, "=", values, null);
        var assignments = names.Select(name => new AssignmentNode(
            name,
            "=",
            new OpaqueNode(name.End, name.End, "", [])
        ));
        return new(_tokens[first].Start, LastEnd, "=", [handOver, .. assignments]);
    }

    private LocalNode Declare(RubyToken name)
    {
        _locals[^1].Add(name.Text);
        return new(name.Start, name.End, name.Text);
    }

    private RubyNode ReadKeyword()
    {
        var keyword = Current;
        switch (keyword.Text)
        {
            case "nil" or "true" or "false":
                return new LiteralNode(
                    Take().Start,
                    keyword.End,
                    keyword.Text == "nil" ? NilValue.Instance : new BooleanValue(keyword.Text == "true")
                );
            case "if" or "unless":
                var conditional = ReadConditional(Take());
                Close("end", keyword);
                return new ConditionalNode(
                    keyword.Start,
                    LastEnd,
                    conditional.Test,
                    conditional.Then,
                    conditional.Otherwise
                );
            case "for":
                return ReadFor(Take());
            case "self":
                return new OpaqueNode(Take().Start, keyword.End, keyword.Text, []);
            case "next" or "break" or "return":
                Take();
                List<RubyNode> values = StartsArgument() ? Nested(() => ReadArguments(closer: null)) : [];
                return new OpaqueNode(keyword.Start, LastEnd, keyword.Text, values);
            case "alias":
                _at = Math.Min(_at + 3, _tokens.Count - 1);
                return new OpaqueNode(keyword.Start, LastEnd, keyword.Text, []);
            case "def":
                return ReadDefinition(Take());
            case "begin" or "case" or "class" or "module" or "while" or "until":
                Take();
                List<RubyNode> parts = keyword.Text == "begin" ? [] : ReadHeading();
                parts.AddRange(ReadClauses(keyword));
                return new OpaqueNode(keyword.Start, LastEnd, keyword.Text, parts);
            default:
                throw Unexpected("a value must come first");
        }
    }

    private ConditionalNode ReadConditional(RubyToken keyword)
    {
        SkipNewlines();
        var test = Nested(ReadLogic);
        SkipNewlines();
        Accept("then");
        var body = ReadBody();
        RubyNode? rest = null;
        if (Current.Is("elsif"))
        {
            rest = Nested(() => ReadConditional(Take()));
        }
        else if (Accept("else"))
        {
            rest = ReadBody();
        }

        return keyword.Text == "unless"
            ? new(keyword.Start, LastEnd, test, rest, body)
            : new(keyword.Start, LastEnd, test, body, rest);
    }

    // The variables of a `for` outlive each round, unlike those of a block; the name of the call says so.
    private CallNode ReadFor(RubyToken keyword)
    {
        List<string> names = [];
        do
        {
            names.Add(
                Current.Kind == RubyTokenKind.Identifier
                    ? Declare(Take()).Name
                    : throw Unexpected("'for' needs a variable")
            );
        } while (Accept(","));

        Close("in", keyword);
        var items = Nested(ReadExpression, leavesDo: true);
        Accept("do");
        var body = ReadBody();
        Close("end", keyword);
        return new(keyword.Start, LastEnd, items, "for", [], new(body.Start, LastEnd, names, [.. body.Children]));
    }

    private OpaqueNode ReadDefinition(RubyToken keyword)
    {
        var name = Take().Text;
        name = Accept(".") ? Take().Text : name;
        var bracketed = Current.Is("(");
        for (var open = 0; Current.Kind != RubyTokenKind.End && (open > 0 || Current.Kind != RubyTokenKind.Newline); )
        {
            var token = Take();
            open += token.Opens("(", ")");
            if (bracketed && open == 0)
            {
                break;
            }
        }

        var body = Accept("=") ? [Nested(ReadStatement)] : ReadClauses(keyword);
        return new(keyword.Start, LastEnd, "def", body, name);
    }

    /// <summary>Reads what follows <c>while</c>, <c>when</c>, <c>class</c> and the like on their line.</summary>
    private List<RubyNode> ReadHeading()
    {
        List<RubyNode> parts = [];
        while (Current.Kind != RubyTokenKind.Newline && !Accept("then") && !Accept("do"))
        {
            if (Accept(",") || Accept("=>") || Accept("<<"))
            {
                SkipNewlines();
            }

            parts.Add(Nested(ReadLogic, leavesDo: true));
        }

        return parts;
    }

    private List<RubyNode> ReadClauses(RubyToken opening)
    {
        List<RubyNode> parts = [ReadBody()];
        while (Current is { Kind: RubyTokenKind.Keyword, Text: "when" or "rescue" or "else" or "ensure" })
        {
            if (Take().Text is "when" or "rescue")
            {
                parts.AddRange(ReadHeading());
            }

            parts.Add(ReadBody());
        }

        Close("end", opening);
        return parts;
    }
}
