namespace Charter.Language.Conditions;

/// <summary>
/// A condition in two-valued logic. The factories fold constants and put what depends only on the user first.
/// </summary>
internal abstract class Condition(object? tag, Node[] children, Variable? binds = null) : Node(tag, children, binds)
{
    // Flattening copies; a wide operand that many conditions share stays one node.
    private const int WidestFlattened = 64;

    public static Condition True { get; } = new Truth(true);

    public static Condition False { get; } = new Truth(false);

    public static Condition Of(bool value) => value ? True : False;

    public static Condition And(params IEnumerable<Condition> operands) => Join(isAnd: true, operands);

    public static Condition Or(params IEnumerable<Condition> operands) => Join(isAnd: false, operands);

    public static Condition Not(Condition operand) =>
        operand switch
        {
            Truth truth => Of(!truth.Holds),
            Negation negation => negation.Operand,
            _ => new Negation(operand),
        };

    public static Condition Join(bool isAnd, IEnumerable<Condition> operands)
    {
        var seen = new HashSet<Condition>();
        var kept = new List<Condition>();
        var settled = false;
        foreach (var operand in operands)
        {
            if (operand is Truth truth)
            {
                settled |= truth.Holds != isAnd;
            }
            else if (operand is Junction inner && inner.IsAnd == isAnd && inner.Operands.Count <= WidestFlattened)
            {
                kept.AddRange(inner.Operands.Where(seen.Add));
            }
            else if (seen.Add(operand))
            {
                kept.Add(operand);
            }
        }

        if (settled)
        {
            return Of(!isAnd);
        }

        return kept switch
        {
            [] => Of(isAnd),
            [var only] => only,
            _ => new Junction(isAnd, UserOnlyFirst(kept)),
        };
    }

    /// <summary>This condition made from other operands and values.</summary>
    public abstract Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values);

    /// <summary>
    /// This condition with each value for which <paramref name="replace"/> has an answer replaced by it.
    /// </summary>
    public Condition Replace(Func<Value, Value?> replace) =>
        Map(operand => operand.Replace(replace), value => value.Replace(replace));

    private static Condition[] UserOnlyFirst(List<Condition> operands) =>
        operands.Exists(c => c.IsUserOnly)
            ? [.. operands.Where(c => c.IsUserOnly), .. operands.Where(c => !c.IsUserOnly)]
            : [.. operands];
}

internal sealed class Truth(bool holds) : Condition(holds, [])
{
    public bool Holds { get; } = holds;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) => this;
}

internal sealed class Junction(bool isAnd, Condition[] operands) : Condition(isAnd, operands)
{
    public bool IsAnd { get; } = isAnd;

    public IReadOnlyList<Condition> Operands { get; } = operands;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        Join(IsAnd, Operands.Select(conditions));
}

internal sealed class Negation(Condition operand) : Condition(null, [operand])
{
    public Condition Operand { get; } = operand;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        Not(conditions(Operand));
}
