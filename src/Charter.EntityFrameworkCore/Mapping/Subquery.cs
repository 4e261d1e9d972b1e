using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>Moves a test into an <see cref="Exists"/> over a row that it reads.</summary>
internal static class Subquery
{
    // Above the indices of any policy, so that the new variable hides no other.
    private const int FirstIndex = 1_000_000;

    /// <summary>The member nearest the start of the test's paths that passes a predicate.</summary>
    public static MemberValue? Innermost(Test test, Func<MemberValue, bool> predicate) =>
        test
            .Children.OfType<Value>()
            .SelectMany(value => value.Descendants())
            .OfType<MemberValue>()
            .LastOrDefault(predicate);

    /// <summary>"There is a <paramref name="source"/>, and the test holds with what is read from it."</summary>
    /// <param name="test">The test.</param>
    /// <param name="source">The row.</param>
    /// <param name="then">Goes on with the test once it reads the row.</param>
    /// <param name="fromRow">Gives what stands for a value, given the row's variable; null leaves the value.</param>
    public static Condition Around(
        Test test,
        Value source,
        Func<Test, Condition> then,
        Func<Value, Variable, Value?> fromRow
    )
    {
        var variables = test.Descendants().Select(node => node as Variable ?? (node as Exists)?.Variable);
        var index = variables.OfType<Variable>().Select(variable => variable.Index + 1).Append(FirstIndex).Max();
        var row = new Variable(index, source.Type);
        var inner = test.Map(condition => condition, value => value.Replace(candidate => fromRow(candidate, row)));
        return Exists.Create(source, row, inner is Test rest ? then(rest) : inner, test.Origin);
    }
}
