namespace Charter.Import.Conditions;

/// <summary>
/// A Ruby test as two conditions: one for when Ruby surely says true, one for when it surely says false. Neither holds
/// where Ruby raises an error, or where it would find a nil of the user's equal to another nil. So a grant built from
/// either side never grants more than the original, however often it is negated.
/// </summary>
internal sealed record RubyTest(Clause Holds, Clause Fails)
{
    /// <summary>Whether one side is simply the opposite of the other.</summary>
    public bool IsExact => Holds.Not().Text == Fails.Text;

    /// <summary>The answer, if it is the same for every user and record.</summary>
    public bool? Answer =>
        (Holds == Clause.True, Fails == Clause.True) switch
        {
            (true, false) => true,
            (false, true) => false,
            _ => null,
        };

    public static RubyTest Exact(Clause holds) => new(holds, holds.Not());

    public static RubyTest And(params IReadOnlyCollection<RubyTest> parts) =>
        new(Clause.And(parts.Select(part => part.Holds)), Clause.Or(parts.Select(part => part.Fails)));

    public static RubyTest Or(params IReadOnlyCollection<RubyTest> parts) =>
        And([.. parts.Select(part => part.Not())]).Not();

    /// <summary>Tests that the gem makes in a pass each. All must hold, and under <c>not</c> none may.</summary>
    public static RubyTest InPasses(params IReadOnlyCollection<RubyTest> parts) =>
        new(Clause.And(parts.Select(part => part.Holds)), Clause.And(parts.Select(part => part.Fails)));

    /// <summary>Ruby's <c>if</c> with an <c>else</c>.</summary>
    public static RubyTest If(RubyTest test, RubyTest then, RubyTest otherwise) =>
        new(
            Clause.Or(Clause.And(test.Holds, then.Holds), Clause.And(test.Fails, otherwise.Holds)),
            Clause.Or(Clause.And(test.Holds, then.Fails), Clause.And(test.Fails, otherwise.Fails))
        );

    /// <summary>A value that is used as a condition.</summary>
    public static RubyTest IsTrue(Operand value) =>
        Exact(Clause.Flag(value.Text, value.TestsRecord)).FailsOnlyIf(value.Reachable);

    public static RubyTest Equal(Operand left, Operand right)
    {
        if (left.IsFixed || left.Nilness == Nilness.Always)
        {
            (left, right) = (right, left);
        }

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

        return Exact(equal).FailsOnlyIf(Clause.And(Comparable(left), Comparable(right)));
    }

    /// <summary><c>&lt;</c>, <c>&lt;=</c>, <c>&gt;</c> or <c>&gt;=</c>, which Ruby cannot do with nil.</summary>
    public static RubyTest Order(Operand left, string sign, Operand right)
    {
        if (left.Nilness == Nilness.Always || right.Nilness == Nilness.Always)
        {
            return new(Clause.False, Clause.False);
        }

        var opposite = sign switch
        {
            "<" => ">=",
            "<=" => ">",
            ">" => "<=",
            _ => "<",
        };
        return new(Compare(left, sign, right), Compare(left, opposite, right));
    }

    /// <summary><c>contains</c>, <c>starts with</c> or <c>ends with</c>, which Ruby cannot do with nil.</summary>
    public static RubyTest OnText(Operand text, string test, Operand part) =>
        Exact(Compare(text, test, part)).FailsOnlyIf(Clause.And(text.Exists, part.Exists));

    /// <summary>Membership of a collection that a path leads to.</summary>
    public static RubyTest In(Operand item, Operand collection) =>
        Exact(Compare(item, "in", collection)).FailsOnlyIf(Clause.And(Comparable(item), collection.Reachable));

    /// <summary>What must hold before the value can be said to differ from one that may be nil.</summary>
    public static Clause Comparable(Operand value) => value.Nilness == Nilness.OfUser ? value.Exists : value.Reachable;

    public RubyTest Not() => new(Fails, Holds);

    public RubyTest FailsOnlyIf(Clause guard) => this with { Fails = Clause.And(guard, Fails) };

    private static Clause Compare(Operand left, string sign, Operand right) =>
        Clause.Compare(left.Text, sign, right.Text, left.TestsRecord || right.TestsRecord);
}
