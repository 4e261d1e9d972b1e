using Charter.Import.Output;
using Charter.Language.Text;

namespace Charter.Import.Ruby;

/// <summary>
/// Follows the statements of a file as far as the text alone allows: variables, loops over literals, and conditions on
/// them. A subclass gives meaning to the calls of one gem, and keeps what cannot be followed.
/// </summary>
internal abstract class RubyWalker
{
    private const int MaxRounds = Language.Limits.ConditionNodes;

    // Methods that leave their receiver and arguments as they are, so that a variable survives meeting one.
    private static readonly HashSet<string> PureMethods =
    [
        "include?",
        "map",
        "collect",
        "to_s",
        "to_sym",
        "flatten",
        "keys",
        "size",
        "length",
        "empty?",
        "join",
        "freeze",
        "merge",
    ];

    private readonly HashSet<RubyNode> _kept = [];
    private int _rounds;
    private bool _mayHaveReturned;

    protected RubyWalker(RubyFile file, ImportReport report)
    {
        File = file;
        Report = report;
        Values = new(file, report, ValueOfCall);
        var opaque = file.Statements.SelectMany(node => node.Tree()).OfType<OpaqueNode>();
        OwnMethods = [.. opaque.Select(node => node.Name).OfType<string>()];
    }

    /// <summary>How a statement ends. The last two mean that Ruby which was not followed may have jumped.</summary>
    protected enum Flow
    {
        Continues,
        Next,
        Break,
        MaybeNext,
        MaybeBreak,
    }

    public Evaluator Values { get; }

    protected RubyFile File { get; }

    protected ImportReport Report { get; }

    /// <summary>The methods that the file defines.</summary>
    protected HashSet<string> OwnMethods { get; }

    /// <summary>Follows a call of the gem's language. Returns false if it cannot.</summary>
    protected abstract bool Follow(CallNode call, Scope scope);

    /// <summary>Keeps a statement that is not followed.</summary>
    protected abstract void Keep(RubyNode statement, Scope scope);

    protected abstract RubyValue ValueOfCall(CallNode call, Scope scope);

    /// <summary>Whether this is a call of the gem's language, which never changes its arguments.</summary>
    protected abstract bool IsOfTheGem(CallNode call);

    protected Location PlaceOf(RubyNode node) => File.Input.PlaceOf(node.Start);

    /// <summary>
    /// Reports a statement as left to write, and returns it as a comment; null if a loop has been here before.
    /// </summary>
    protected PolicyLine? AsComment(RubyNode statement)
    {
        if (!_kept.Add(statement))
        {
            return null;
        }

        var ruby = File.Quote(statement);
        Report.Leave(
            PlaceOf(statement),
            $"'{Lines.Shorten(ruby[0])}' cannot be followed without running Ruby. It is kept as a comment; "
                + "write its rules by hand."
        );
        return new(
            "",
            File.Comments.TakeAround(statement.Start, statement.End)
                .With(Lines.ToDo(PlaceOf(statement), "not imported", ruby))
        );
    }

    protected Flow Run(IEnumerable<RubyNode> statements, Scope scope)
    {
        var flow = Flow.Continues;
        foreach (var statement in statements)
        {
            var ending = flow == Flow.Continues && !_mayHaveReturned ? Run(statement, scope) : GiveUp(statement, scope);
            flow = ending > flow ? ending : flow;
            if (flow is Flow.Next or Flow.Break)
            {
                break;
            }
        }

        return flow;
    }

    private Flow Run(RubyNode statement, Scope scope)
    {
        Values.CountWork(1, statement);
        switch (statement)
        {
            case SequenceNode:
                return Run(statement.Children, scope);
            case OpaqueNode { Keyword: "next" or "break", Children: [] } jump:
                return jump.Keyword == "next" ? Flow.Next : Flow.Break;
            case ConditionalNode choice when Evaluator.Truth(Values.Evaluate(choice.Test, scope)) is { } holds:
                return (holds ? choice.Then : choice.Otherwise) is { } branch ? Run(branch, scope) : Flow.Continues;
            case AssignmentNode assignment when Assign(assignment, scope):
            case CallNode call when Loop(call, scope) || Follow(call, scope):
                return Flow.Continues;
            default:
                return GiveUp(statement, scope);
        }
    }

    /// <summary>Follows an assignment. Returns false if it cannot.</summary>
    protected virtual bool Assign(AssignmentNode assignment, Scope scope)
    {
        var value = Values.Evaluate(assignment.Value, scope);
        if (assignment.Sign != "=")
        {
            value = Evaluator.Combine(Values.Evaluate(assignment.Target, scope), assignment.Sign[..^1], value);
        }

        if (NameOf(assignment.Target) is not { } name || ListValue.Flatten([value]).Any(item => item is UnknownValue))
        {
            return false;
        }

        scope.Assign(name, value);
        return true;
    }

    /// <summary>Forgets each variable that the Ruby may set or change.</summary>
    protected void Forget(RubyNode ruby, Scope scope)
    {
        foreach (var node in ruby.Tree())
        {
            Values.CountWork(1, node);
            var touched = node switch
            {
                AssignmentNode assignment => [assignment.Value],
                OperatorNode { Name: "<<" } => [node.Children[0]],
                CallNode { Name: "each" or "for", Block: { } block } call when !block.Tree().Any(MayChangeValues) => [],
                CallNode call when MayChangeValues(call) => call.Arguments.Append(call.Receiver).OfType<RubyNode>(),
                _ => Enumerable.Empty<RubyNode>(),
            };
            foreach (var name in touched.SelectMany(part => part.Tree()).Select(NameOf).OfType<string>())
            {
                Values.Invalidate(scope.Find(name) ?? UnknownValue.Instance);
            }

            if (node is AssignmentNode { Target: var target } && NameOf(target) is { } assigned)
            {
                scope.Assign(assigned, UnknownValue.Instance);
            }
        }
    }

    private static string? NameOf(RubyNode node) =>
        node switch
        {
            LocalNode local => local.Name,
            ConstantNode constant => constant.Path,
            _ => null,
        };

    private static Flow JumpsIn(RubyNode node) =>
        node switch
        {
            OpaqueNode { Keyword: "next" } => Flow.MaybeNext,
            OpaqueNode { Keyword: "break" } => Flow.MaybeBreak,
            BlockNode or OpaqueNode { Keyword: "def" or "while" or "until" } => Flow.Continues,
            _ => node.Children.Select(JumpsIn).DefaultIfEmpty().Max(),
        };

    private static bool Returns(RubyNode node) =>
        node is OpaqueNode { Keyword: "return" }
        || (node is not OpaqueNode { Keyword: "def" or "->" } && node.Children.Any(Returns));

    private bool MayChangeValues(RubyNode node) =>
        node is OperatorNode { Name: "<<" }
        || (node is CallNode call && !PureMethods.Contains(call.Name) && !IsOfTheGem(call));

    private Flow GiveUp(RubyNode statement, Scope scope)
    {
        Keep(statement, scope);
        Forget(statement, scope);
        _mayHaveReturned |= Returns(statement);
        return JumpsIn(statement);
    }

    private bool Loop(CallNode call, Scope scope)
    {
        var isLoop = call.Name is "each" or "each_pair" or "each_with_index" or "map" or "collect" or "for";
        if (!isLoop || call is not { Receiver: { } source, Arguments: [], Block: { Parameters: not null } block })
        {
            return false;
        }

        var items = Evaluator.ItemsOf(Values.Evaluate(source, scope));
        var splitsItems = block.Parameters.Count > 1;
        if (items is null || items.Any(item => item is UnknownValue || (item is ConstantValue && splitsItems)))
        {
            return false;
        }

        foreach (var (index, item) in items.Index())
        {
            if (++_rounds > MaxRounds)
            {
                throw File.Input.ExpansionError(call.Start);
            }

            var argument =
                call.Name == "each_with_index" && splitsItems ? new ListValue([item, new NumberValue(index)]) : item;
            var flow = Run(block.Children, Evaluator.Bind(block, argument, scope, ownScope: call.Name != "for")!);
            if (flow is Flow.Break or Flow.MaybeBreak)
            {
                return flow == Flow.Break;
            }
        }

        return true;
    }
}
