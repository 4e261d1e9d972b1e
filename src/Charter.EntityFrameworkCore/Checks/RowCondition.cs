using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>A condition about one row and the user, which SQL can answer as a whole.</summary>
internal sealed class RowCondition
{
    // A lowered condition belongs to one model, and this keeps it no longer than its policy.
    private static readonly ConditionalWeakTable<Condition, RowCondition?> Known = [];

    private readonly ModelFilter _filter;
    private readonly int _index;
    private Fact? _fact;

    private RowCondition(Condition condition, Variable variable, ModelMap map)
    {
        Variable = variable;
        Reads = new RowReads(condition, variable.Index, map);
        ReadsOnlyChildren =
            Reads.Members.Count > 0
            && Reads.Members.All(member =>
                member is INavigationBase { TargetEntityType: var target } and not INavigation { IsOnDependent: true }
                && !target.IsOwned()
            );

        // The two halves of a change are mostly one condition, and then one column of the query.
        var isNewValues =
            variable.Index == 1
            && !condition
                .Descendants()
                .Any(node => node is Exists { Variable.Index: 0 or 1 } or Recursion { Rows: [{ Index: 0 or 1 }, ..] });
        _filter = new ModelFilter(isNewValues ? RowReads.OverStoredRow(condition) : condition);
        _index = isNewValues ? 0 : variable.Index;
    }

    public Variable Variable { get; }

    public RowReads Reads { get; }

    /// <summary>
    /// True when it reads of the row only other rows that point at it, so that the row's own values play no part.
    /// </summary>
    public bool ReadsOnlyChildren { get; }

    /// <summary>Null when the condition is about several rows, or when only memory can give its exact answer.</summary>
    public static RowCondition? For(Condition condition, ModelMap map) => Known.GetOrAdd(condition, Describe, map);

    private static RowCondition? Describe(Condition condition, ModelMap map)
    {
        var rows = condition.Free.Where(variable => variable != StoredValue.Database).ToList();
        if (
            rows is not [var only]
            || map.EntityOf(only.Type) is null
            || !condition.Descendants().All(node => IsStored(node, map))
        )
        {
            return null;
        }

        var described = new RowCondition(condition, only, map);
        return described._filter.InexactOn(map).Count == 0 ? described : null;
    }

    public Fact FactFor(ContextInterpreter user, FactQueryCache cache) =>
        _filter.HasLoops
            ? cache.Shared(new Fact.Holds(_filter.ShapeFor(user), _index))
            : _fact ??= cache.Shared(new Fact.Holds(_filter.ShapeFor(user), _index));

    private static bool IsStored(Node node, ModelMap map) =>
        node.IsUserOnly
        || node switch
        {
            Labelled or HostValue or Comparison { Left.Type.Kind: TypeKind.Object } => false,
            MemberValue member => map.PropertyOf(member) is not null,
            _ => true,
        };
}
