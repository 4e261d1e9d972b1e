using Charter.Language.Model;
using Charter.Language.Text;

namespace Charter.Language.Conditions;

/// <summary>Where a test was written, and the rule that it serves. It plays no part in equality.</summary>
internal sealed record Origin(Location Location, Rule? Rule)
{
    public override string ToString()
    {
        var test = $"'{Location.Excerpt}' at {Location}";
        if (Rule?.Location is not { } rule)
        {
            return test;
        }

        var isInRule =
            Location.File == rule.File && Location.Start >= rule.Start && Location.Start < rule.Start + rule.Length;
        return $"the rule '{rule.Excerpt}' at {rule}" + (isInRule ? "" : $" (through {test})");
    }
}

/// <summary>A condition that reads values. Each is false when a value that it reads is missing.</summary>
internal abstract class Test(Origin? origin, object? tag, Node[] children, Variable? binds = null)
    : Condition(tag, children, binds)
{
    public Origin? Origin { get; } = origin;
}

internal enum Comparator
{
    Equal,
    Less,
    LessOrEqual,
}

internal sealed class Comparison(Comparator comparator, Value left, Value right, Origin? origin = null)
    : Test(origin, comparator, [left, right])
{
    public Comparator Comparator { get; } = comparator;

    public Value Left { get; } = left;

    public Value Right { get; } = right;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Comparison(Comparator, values(Left), values(Right), Origin);
}

/// <summary>The value is not missing. Of the user, this is <c>signed_in</c>.</summary>
internal sealed class Present(Value value, Origin? origin = null) : Test(origin, null, [value])
{
    public Value Value { get; } = value;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Present(values(Value), Origin);
}

internal sealed class OneOf(Value value, IReadOnlyList<Constant> options, Origin? origin = null)
    : Test(origin, null, [value, .. options])
{
    public Value Value { get; } = value;

    public IReadOnlyList<Constant> Options { get; } = options;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new OneOf(values(Value), Options, Origin);
}

/// <summary>
/// The body holds for some element of the source. A source that is no collection has zero elements or one.
/// </summary>
internal sealed class Exists(Value source, Variable variable, Condition body, Origin? origin = null)
    : Test(origin, variable, [source, body], variable)
{
    public Value Source { get; } = source;

    public Variable Variable { get; } = variable;

    public Condition Body { get; } = body;

    public bool OverCollection => Source.Type.Element is not null;

    public static Condition Create(Value source, Variable variable, Condition body, Origin? origin = null) =>
        body == False ? False : new Exists(source, variable, body, origin);

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        Create(values(Source), Variable, conditions(Body), Origin);
}

internal enum TextOperator
{
    StartsWith,
    EndsWith,
    Contains,
}

/// <summary>A text has a part in some place. It compares ordinally, and every text has the empty part.</summary>
internal sealed class TextTest(TextOperator @operator, Value text, Value part, Origin? origin = null)
    : Test(origin, @operator, [text, part])
{
    public TextOperator Operator { get; } = @operator;

    public Value Text { get; } = text;

    public Value Part { get; } = part;

    public static bool Matches(TextOperator test, string text, string part) =>
        test switch
        {
            TextOperator.StartsWith => text.StartsWith(part, StringComparison.Ordinal),
            TextOperator.EndsWith => text.EndsWith(part, StringComparison.Ordinal),
            _ => text.Contains(part),
        };

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new TextTest(Operator, values(Text), values(Part), Origin);
}
