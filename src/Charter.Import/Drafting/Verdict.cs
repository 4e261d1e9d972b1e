namespace Charter.Import.Drafting;

/// <summary>
/// A Ruby test as two conditions: one for when Ruby surely says true, one for when it surely says false. Neither holds where
/// Ruby raises an error, or where it would find a nil of the user's equal to another nil. So a grant built from either side
/// never grants more than the original, however often it is negated.
/// </summary>
internal sealed record Verdict(Clause Holds, Clause Fails)
{
    /// <summary>Whether one side is simply the opposite of the other.</summary>
    public bool IsExact => Holds.Not().Text == Fails.Text;

    public static Verdict Exact(Clause holds) => new(holds, holds.Not());

    public static Verdict And(params IReadOnlyCollection<Verdict> parts) =>
        new(Clause.And(parts.Select(part => part.Holds)), Clause.Or(parts.Select(part => part.Fails)));

    public static Verdict Or(params IReadOnlyCollection<Verdict> parts) =>
        And([.. parts.Select(part => part.Not())]).Not();

    /// <summary>A value that is used as a condition.</summary>
    public static Verdict IsTrue(Operand value) =>
        Exact(Clause.Flag(value.Text, value.TestsRecord)).FailsOnlyIf(value.Reachable);

    public static Verdict Equal(Operand left, Operand right)
    {
        (left, right) = left.IsFixed || left.Nilness == Nilness.Always ? (right, left) : (left, right);
        var equal = Compare(left, "==", right);
        var reachable = Clause.And(left.Reachable, right.Reachable);
        if (right.Nilness == Nilness.Always)
        {
            return left.Nilness == Nilness.Always ? Exact(Clause.True) : new(Clause.And(reachable, equal), equal.Not());
        }

        if (right.Text == "true" && !left.IsFixed)
        {
            return IsTrue(left);
        }

        if (left.Nilness == Nilness.Never || right.Nilness == Nilness.Never)
        {
            return Exact(equal).FailsOnlyIf(reachable);
        }

        // In Ruby nil equals nil; in a policy it does not.
        if (left.Nilness == Nilness.OfRecord && right.Nilness == Nilness.OfRecord)
        {
            var bothNil = Clause.And(left.Exists.Not(), right.Exists.Not());
            return new(
                Clause.Or(equal, Clause.And(reachable, bothNil)),
                Clause.And(reachable, equal.Not(), bothNil.Not())
            );
        }

        return Exact(equal).FailsOnlyIf(Clause.And(Settled(left), Settled(right)));
    }

    /// <summary><c>&lt;</c>, <c>&lt;=</c>, <c>&gt;</c> or <c>&gt;=</c>, which Ruby cannot do with nil.</summary>
    public static Verdict Order(Operand left, string sign, Operand right) =>
        left.Nilness == Nilness.Always || right.Nilness == Nilness.Always
            ? new(Clause.False, Clause.False)
            : new(
                Compare(left, sign, right),
                Compare(
                    left,
                    sign switch
                    {
                        "<" => ">=",
                        "<=" => ">",
                        ">" => "<=",
                        _ => "<",
                    },
                    right
                )
            );

    /// <summary>Membership of a collection that a path leads to.</summary>
    public static Verdict In(Operand item, Operand collection) =>
        Exact(Compare(item, "in", collection)).FailsOnlyIf(Clause.And(Settled(item), collection.Reachable));

    /// <summary>What must hold before the value can be said to differ from one that may be nil.</summary>
    public static Clause Settled(Operand value) => value.Nilness == Nilness.OfUser ? value.Exists : value.Reachable;

    public Verdict Not() => new(Fails, Holds);

    public Verdict FailsOnlyIf(Clause guard) => this with { Fails = Clause.And(guard, Fails) };

    private static Clause Compare(Operand left, string sign, Operand right) =>
        Clause.Compare(left.Text, sign, right.Text, left.TestsRecord || right.TestsRecord);
}
