namespace Charter.Import.Ruby;

/// <summary>A piece of Ruby syntax, with its place in the text.</summary>
internal abstract class RubyNode
{
    protected RubyNode(int start, int end, IEnumerable<RubyNode?> children)
    {
        Start = start;
        End = end;
        Children = [.. children.OfType<RubyNode>()];
        Height = Children.Length == 0 ? 1 : Children.Max(child => child.Height) + 1;
    }

    public int Start { get; }

    public int End { get; }

    public RubyNode[] Children { get; }

    public int Height { get; }

    /// <summary>This node and all below it.</summary>
    public IEnumerable<RubyNode> Tree()
    {
        var pending = new Stack<RubyNode>([this]);
        while (pending.TryPop(out var node))
        {
            yield return node;
            foreach (var child in node.Children)
            {
                pending.Push(child);
            }
        }
    }
}

/// <summary><c>nil</c>, <c>true</c>, <c>false</c>, a number, or plain text inside a string.</summary>
internal sealed class LiteralNode(int start, int end, RubyValue value) : RubyNode(start, end, [])
{
    public RubyValue Value => value;
}

/// <summary>A string or symbol. Its parts are joined.</summary>
internal sealed class TextNode(int start, int end, List<RubyNode> parts, bool isSymbol) : RubyNode(start, end, parts)
{
    public bool IsSymbol => isSymbol;
}

internal sealed class ArrayNode(int start, int end, List<RubyNode> items) : RubyNode(start, end, items);

internal sealed class PairNode(RubyNode key, RubyNode value) : RubyNode(key.Start, value.End, [key, value])
{
    public RubyNode Key => Children[0];

    public RubyNode Value => Children[1];
}

/// <summary>A hash, with or without braces. Its children are pairs, or <c>**</c> operators.</summary>
internal sealed class HashNode(int start, int end, List<RubyNode> entries) : RubyNode(start, end, entries);

internal sealed class LocalNode(int start, int end, string name) : RubyNode(start, end, [])
{
    public string Name => name;
}

/// <summary>A constant, with its scopes: <c>Role::ADMIN</c>.</summary>
internal sealed class ConstantNode(int start, int end, string path) : RubyNode(start, end, [])
{
    public string Path => path;
}

internal sealed class CallNode(
    int start,
    int end,
    RubyNode? receiver,
    string name,
    List<RubyNode> arguments,
    BlockNode? block
) : RubyNode(start, end, [receiver, .. arguments, block])
{
    public RubyNode? Receiver { get; } = receiver;

    public string Name => name;

    public IReadOnlyList<RubyNode> Arguments { get; } = arguments;

    public BlockNode? Block { get; } = block;

    /// <summary>Whether the call has neither arguments nor a block.</summary>
    public bool IsPlain => Arguments.Count == 0 && Block is null;

    /// <summary>
    /// The method that a block such as <c>&amp;:id</c> or <c>{ |x| x.id }</c> calls, if it does no more.
    /// </summary>
    public string? MethodOnEach
    {
        get
        {
            if (Arguments is [OperatorNode { Name: "&", Children: [TextNode { IsSymbol: true } symbol] }])
            {
                return symbol.Children is [LiteralNode { Value: TextValue method }] ? method.Text : null;
            }

            if (Arguments is [] && Block is { Parameters: [var item], Children: [CallNode { IsPlain: true } read] })
            {
                return read.Receiver is LocalNode local && local.Name == item ? read.Name : null;
            }

            return null;
        }
    }
}

/// <summary>A block. <see cref="Parameters"/> is null when they are more than a list of names.</summary>
internal sealed class BlockNode(int start, int end, List<string>? parameters, List<RubyNode> body)
    : RubyNode(start, end, body)
{
    public IReadOnlyList<string>? Parameters => parameters;
}

/// <summary>Statements in brackets, or one branch of a condition.</summary>
internal sealed class SequenceNode(int start, int end, List<RubyNode> body) : RubyNode(start, end, body);

/// <summary>An operator with one or two operands. <c>and</c>, <c>or</c> and <c>not</c> appear as their signs.</summary>
internal sealed class OperatorNode(int start, int end, string name, params RubyNode[] operands)
    : RubyNode(start, end, operands)
{
    public string Name => name;
}

internal sealed class AssignmentNode(RubyNode target, string sign, RubyNode value)
    : RubyNode(target.Start, value.End, [target, value])
{
    public RubyNode Target => Children[0];

    public string Sign => sign;

    public RubyNode Value => Children[1];
}

/// <summary><c>if</c>, <c>unless</c>, their modifier forms, and <c>? :</c>.</summary>
internal sealed class ConditionalNode(int start, int end, RubyNode test, RubyNode? then, RubyNode? otherwise)
    : RubyNode(start, end, [test, then, otherwise])
{
    public RubyNode Test => Children[0];

    public RubyNode? Then { get; } = then;

    public RubyNode? Otherwise { get; } = otherwise;
}

/// <summary>
/// Ruby that is read only to find its end: <c>def</c>, <c>case</c>, <c>while</c>, <c>next</c> and the like.
/// </summary>
internal sealed class OpaqueNode(int start, int end, string keyword, List<RubyNode> children, string? name = null)
    : RubyNode(start, end, children)
{
    public string Keyword => keyword;

    /// <summary>The method that a <c>def</c> defines.</summary>
    public string? Name => name;
}
