namespace Charter.Language.Conditions;

/// <summary>
/// A node of the condition tree. Nodes are immutable and equal by structure, so equal conditions can share one compiled
/// check and one SQL text.
/// </summary>
internal abstract class Node
{
    private readonly object? _tag;
    private readonly Node[] _children;
    private readonly int _hash;

    /// <param name="tag">What tells this node from another of its class with the same children.</param>
    /// <param name="children">The nodes below.</param>
    /// <param name="binds">The variable that this node introduces for all children but the first.</param>
    protected Node(object? tag, Node[] children, Variable? binds = null)
    {
        _tag = tag;
        _children = children;
        var hash = (GetType().GetHashCode() * 31) + (tag?.GetHashCode() ?? 0);
        long size = 1;
        Variable[] free = [];
        var isPastFirst = false;
        foreach (var child in children)
        {
            hash = unchecked((hash * -1521134295) + child._hash) ^ (hash >>> 15);
            size += child.Size;
            Depth = Math.Max(Depth, child.Depth + 1);
            var isInScope = binds is not null && isPastFirst;
            free = Union(free, isInScope ? Without(child.Free, binds!) : child.Free);
            isPastFirst = true;
            ReadsInput |= child.ReadsInput;
            HasCall |= child.HasCall;
        }

        _hash = hash;
        ReadsInput |= this is InputValue;
        HasCall = this is RecursiveCall || (HasCall && this is not Recursion);
        Size = (int)Math.Min(size, int.MaxValue);
        Free = this is Variable self ? [self] : free;
    }

    /// <summary>The number of nodes, with shared ones counted wherever they stand.</summary>
    public int Size { get; }

    /// <summary>The number of levels below this node.</summary>
    public int Depth { get; }

    /// <summary>The variables that this node uses and does not itself introduce.</summary>
    public Variable[] Free { get; }

    /// <summary>True when no record is involved, so that the user and the clock settle it.</summary>
    public bool IsUserOnly => Free.Length == 0;

    /// <summary>Whether this node, or one below it, is an <see cref="InputValue"/>.</summary>
    public bool ReadsInput { get; }

    /// <summary>Whether this is or holds a <see cref="RecursiveCall"/> of a recursion around it.</summary>
    public bool HasCall { get; }

    public IReadOnlyList<Node> Children => _children;

    public bool Uses(Variable variable) => Array.Exists(Free, v => v.Index == variable.Index);

    /// <summary>Whether this node, or one below it, is a <typeparamref name="T"/>.</summary>
    public bool Has<T>() => this is T || Array.Exists(_children, static child => child.Has<T>());

    /// <summary>This node and all below it.</summary>
    public IEnumerable<Node> Descendants()
    {
        var pending = new Stack<Node>([this]);
        while (pending.Count > 0)
        {
            var node = pending.Pop();
            yield return node;
            for (var i = node._children.Length - 1; i >= 0; i--)
            {
                pending.Push(node._children[i]);
            }
        }
    }

    public sealed override int GetHashCode() => _hash;

    public sealed override bool Equals(object? obj) =>
        ReferenceEquals(this, obj)
        || (
            obj is Node other
            && other._hash == _hash
            && other.GetType() == GetType()
            && Equals(other._tag, _tag)
            && other._children.SequenceEqual(_children)
        );

    private static Variable[] Without(Variable[] free, Variable bound) =>
        Array.FindAll(free, variable => variable.Index != bound.Index);

    private static Variable[] Union(Variable[] known, Variable[] more)
    {
        if (known.Length == 0 || known == more)
        {
            return more;
        }

        foreach (var variable in more)
        {
            if (Array.IndexOf(known, variable) < 0)
            {
                known = [.. known, variable];
            }
        }

        return known;
    }
}
