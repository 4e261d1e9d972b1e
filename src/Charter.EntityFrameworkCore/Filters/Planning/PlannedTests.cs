using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>How a key is tested against a set of keys that does not depend on the record.</summary>
internal enum SetForm
{
    /// <summary><c>IN</c>, from which the database may start and look the records up.</summary>
    In,

    /// <summary>
    /// <c>= ANY (ARRAY(…))</c>. Only this lets PostgreSQL use an index for each alternative of an <c>OR</c>.
    /// </summary>
    Array,

    /// <summary>A hash table, in which PostgreSQL looks up each record that it comes to.</summary>
    Hashed,
}

/// <summary>A test with the form of SQL that the planner chose for it. It means what the test means.</summary>
internal abstract class PlannedTest(Test test, object? form) : Condition(form, [test])
{
    // Nothing rewrites a condition once it is planned.
    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) => this;
}

/// <summary>
/// An <see cref="Exists"/> over a navigation, as a test of a key against the rows that pass its body.
/// </summary>
internal sealed class RelatedSet(Exists exists, SetForm form) : PlannedTest(exists, form)
{
    public Exists Exists { get; } = exists;

    public SetForm Form { get; } = form;
}

/// <summary>
/// A test that goes from the user's row to a value of the record, as that value against all such values.
/// </summary>
internal sealed class UserSet(Exists exists, UserChain chain, SetForm form) : PlannedTest(exists, form)
{
    public UserChain Chain { get; } = chain;

    public SetForm Form { get; } = form;
}

/// <summary>A recursion as a recursive query.</summary>
/// <param name="recursion">The recursion.</param>
/// <param name="goals">Its goals, planned.</param>
/// <param name="form">
/// How its subject is tested against all rows for which it holds. Null walks from the subject.
/// </param>
internal sealed class RecursiveQuery(Recursion recursion, IReadOnlyList<PlannedGoal> goals, SetForm? form)
    : PlannedTest(recursion, form)
{
    public Recursion Recursion { get; } = recursion;

    public IReadOnlyList<PlannedGoal> Goals { get; } = goals;

    public SetForm? Form { get; } = form;
}

/// <summary>
/// An <see cref="Exists"/> that PostgreSQL must plan once. Under an <c>OR</c> it would plan each twice, at every level.
/// </summary>
internal sealed class FencedExists(Exists exists) : PlannedTest(exists, null)
{
    public Exists Exists { get; } = exists;
}

/// <summary>
/// One goal of a recursion: it holds for a row that passes its base, or that has a step to a row for which it holds.
/// </summary>
internal sealed record PlannedGoal(IEntityType Type, Variable Row, Condition Base, IReadOnlyList<RecursiveStep> Steps);

/// <summary>Rows that are joined one to another, and the tests on them.</summary>
/// <param name="Hops">Each gives a navigation and its variable. Their bodies play no part.</param>
/// <param name="Filter">Over the row that the hops start from, and their variables.</param>
internal sealed record JoinChain(IReadOnlyList<Exists> Hops, Condition Filter);

internal sealed record RecursiveStep(JoinChain Chain, RecursiveCall Call);

/// <param name="Start">The <see cref="Exists"/> over the user's stored row.</param>
/// <param name="Chain">The way from that row.</param>
/// <param name="Selected">The value at its end.</param>
/// <param name="Tested">The value of the record that must equal it.</param>
internal sealed record UserChain(Exists Start, JoinChain Chain, Value Selected, Value Tested);

/// <summary>Holds for every row. Having no statistics for it, PostgreSQL reckons with one row in 200.</summary>
internal sealed class LowEstimate(Variable row, IProperty key) : PlannedTest(new Present(row), key)
{
    public Variable Row { get; } = row;

    public IProperty Key { get; } = key;
}
