namespace Charter.Import.Ruby;

// Calls, their arguments and their blocks.
internal sealed partial class RubyParser
{
    private RubyNode ReadCalls(RubyNode node)
    {
        while (true)
        {
            var token = Current;
            if (node is ConstantNode scope && SeesInnerConstant())
            {
                Take();
                input.CheckNesting(scope.Path.Count(c => c == ':') / 2, scope.Start);
                node = new ConstantNode(scope.Start, Current.End, $"{scope.Path}::{Take().Text}");
            }
            else if (Accept(".") || Accept("&.") || (!token.SpaceBefore && Accept("::")))
            {
                SkipNewlines();
                node = ReadCall(node, TakeMethodName(token));
            }
            else if ((!token.SpaceBefore || node is LocalNode) && Accept("["))
            {
                var index = ReadArgumentsUpTo("]", token);
                node = new CallNode(node.Start, LastEnd, node, "[]", index, null);
            }
            else
            {
                return node;
            }

            Bounded(node);
        }
    }

    private bool SeesInnerConstant() =>
        Current.Is("::") && !Current.SpaceBefore && Next.Kind == RubyTokenKind.Constant && !_tokens[_at + 2].Is("(");

    private RubyToken TakeMethodName(RubyToken dot)
    {
        if (Current.Kind is RubyTokenKind.Identifier or RubyTokenKind.Constant or RubyTokenKind.Keyword)
        {
            return Take();
        }

        // `x.(1)` is short for `x.call(1)`.
        return Current.Is("(")
            ? dot with
            {
                Text = "call",
            }
            : throw Unexpected($"a method name must follow '{dot.Text}'");
    }

    private CallNode ReadCall(RubyNode? receiver, RubyToken name)
    {
        List<RubyNode> arguments = [];
        if (Current.Is("(") && (!Current.SpaceBefore || BracketsHoldAllArguments()))
        {
            arguments = ReadArgumentsUpTo(")", Take());
        }
        else if (StartsArgument())
        {
            arguments = Nested(() => ReadArguments(closer: null), leavesDo: true);
        }

        var block = Current.Is("{") || (Current.Is("do") && !_leavesDo) ? ReadBlock() : null;
        return new(receiver?.Start ?? name.Start, LastEnd, receiver, name.Text, arguments, block);
    }

    // Ruby 1.8 took `has_permission_on (:a, :to => :b)`, with the space.
    private bool BracketsHoldAllArguments()
    {
        var at = _at;
        for (var open = 0; _tokens[at].Kind != RubyTokenKind.End; at++)
        {
            open += _tokens[at].Opens("(", ")");
            if (open == 0)
            {
                var after = _tokens[at + 1];
                return after.Kind is RubyTokenKind.Newline or RubyTokenKind.Keyword
                    || after.Is("{")
                    || ClosesBody(after);
            }
        }

        return true;
    }

    private bool StartsArgument() =>
        Current.Kind switch
        {
            RubyTokenKind.Newline or RubyTokenKind.End => false,
            RubyTokenKind.Keyword => Current.Text is "nil" or "true" or "false" or "self" or "case" or "def",
            RubyTokenKind.Punctuation => Current.SpaceBefore
                && (
                    Current.Text is "[" or "(" or "->"
                    || (Current.Text is "-" or "*" or "**" or "&" or "::" or "!" && !Next.SpaceBefore)
                ),
            _ => true,
        };

    private List<RubyNode> ReadArgumentsUpTo(string closer, RubyToken opening)
    {
        var arguments = Nested(() => ReadArguments(closer));
        Close(closer, opening);
        return arguments;
    }

    /// <summary>Reads a list with commas. Pairs that follow each other become one hash.</summary>
    private List<RubyNode> ReadArguments(string? closer)
    {
        List<RubyNode> arguments = [];
        List<RubyNode> pairs = [];
        void EndHash()
        {
            if (pairs.Count > 0)
            {
                arguments.Add(new HashNode(pairs[0].Start, pairs[^1].End, pairs));
                pairs = [];
            }
        }

        do
        {
            SkipNewlines();
            if (closer is not null && (Current.Is(closer) || Current.Kind == RubyTokenKind.End))
            {
                break;
            }

            var argument = ReadArgument();
            var isPair = argument is PairNode or OperatorNode { Name: "**", Children.Length: 1 };
            if (!isPair)
            {
                EndHash();
            }

            (isPair ? pairs : arguments).Add(argument);
            if (closer is not null)
            {
                SkipNewlines();
            }
        } while (Accept(","));

        EndHash();
        return arguments;
    }

    private RubyNode ReadArgument()
    {
        var isLabel = Current.Kind == RubyTokenKind.Label;
        var first = isLabel ? Text(Current, Take().Words[0], isSymbol: true) : ReadNegation();
        if (!isLabel && !Accept("=>"))
        {
            return first;
        }

        SkipNewlines();
        return new PairNode(first, ReadExpression());
    }

    private BlockNode ReadBlock()
    {
        var opening = Take();
        _locals.Add([]);
        SkipNewlines();
        var parameters = Accept("|") ? ReadParameters(opening) : [];
        Accept("||");
        List<RubyNode> body;
        if (opening.Is("{"))
        {
            body = [.. ReadBody().Children];
            Close("}", opening);
        }
        else
        {
            var clauses = ReadClauses(opening);
            body = clauses is [var only]
                ? [.. only.Children]
                : [new OpaqueNode(clauses[0].Start, clauses[^1].End, "rescue", clauses)];
        }

        _locals.RemoveAt(_locals.Count - 1);
        return new(opening.Start, LastEnd, parameters, body);
    }

    private List<string>? ReadParameters(RubyToken opening)
    {
        List<string> names = [];
        var plain = true;
        while (!Current.Is("|") && Current.Kind != RubyTokenKind.End)
        {
            var token = Take();
            plain &= token.Kind == RubyTokenKind.Identifier || (token.Is(",") && !Current.Is("|"));
            if (token.Kind == RubyTokenKind.Identifier)
            {
                names.Add(Declare(token).Name);
            }
        }

        Close("|", opening);
        return plain ? names : null;
    }
}
