using Charter.Import.Output;
using Charter.Import.Ruby;
using Charter.Language.Text;

namespace Charter.Import.AnnotationSecurity;

/// <summary>
/// When the gem tests a rule: before an action runs, on each record, or both. For a right it works that out itself.
/// </summary>
[Flags]
internal enum Side
{
    System = 1,
    Record = 2,
    Pretest = System | Record,
    Right = 4,
}

/// <summary>A right or a relation, as it is written. One may serve several resources.</summary>
internal sealed class Definition(string name, Side side, Location place)
{
    public string Name => name;

    public Side Side => side;

    public Location Place => place;

    public required IReadOnlyList<string> Source { get; init; }

    public required LineComments Comments { get; init; }

    /// <summary>A condition that is given as a string.</summary>
    public RubyNode? Condition { get; init; }

    public BlockNode? Block { get; init; }

    /// <summary>Gives the value of literals and variables in the block.</summary>
    public Func<RubyNode, RubyValue> Known { get; init; } = _ => UnknownValue.Instance;

    public string? Is { get; init; }

    public string? As { get; init; }

    public bool RequiresUser { get; init; }

    /// <summary>The parameters of its block after the user and the record.</summary>
    public IEnumerable<string> ExtraArguments => (Block?.Parameters ?? []).Skip(side == Side.System ? 1 : 2);

    /// <summary>Whether the gem runs its block twice, first without the record, and the block can tell.</summary>
    public bool HasTwoHalves =>
        side == Side.Pretest
        && Block is { Parameters: [_, var record, ..] }
        && Block.Tree().Any(node => node is LocalNode local && local.Name == record);
}

/// <summary>One top-level key of <c>rights.yml</c>, and the other resources that it applies to.</summary>
internal sealed record Section(
    SourceName Resource,
    List<string> AppliesTo,
    List<Definition> Rights,
    LineComments Comments
);
