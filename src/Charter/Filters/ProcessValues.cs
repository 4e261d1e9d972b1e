using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Filters;

/// <summary>A value of the record is in a set that the process holds.</summary>
internal sealed class InSet(Value value, Value set, Origin? origin) : Test(origin, null, [value, set])
{
    public Value Value { get; } = value;

    public Value Set { get; } = set;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new InSet(values(Value), values(Set), Origin);
}

/// <summary>
/// The values that <paramref name="selected"/> has for the elements of a collection that pass a filter. Sets among them
/// are flattened.
/// </summary>
internal sealed class SetValue(Value source, Variable variable, Condition filter, Value selected)
    : Value(Sets, variable, variable, [source, filter, selected]),
        IComputedValue
{
    private static readonly TypeSymbol Sets = new NamedType("a set", TypeKind.Collection, BuiltInTypes.Unknown);

    private readonly Variable _variable = variable;

    public override Value Map(Func<Value, Value> map) =>
        new SetValue(map(source), _variable, Rewrite(filter, map), map(selected));

    /// <summary>The set with each of its values replaced by one that is made from it.</summary>
    public SetValue Select(Func<Value, Value> derive) =>
        new(source, _variable, filter, selected is SetValue inner ? inner.Select(derive) : derive(selected));

    public object? Compute(Interpreter interpreter)
    {
        if (interpreter.Elements(source) is not { } elements)
        {
            return Interpreter.Unknown;
        }

        var values = new List<object>(elements.Count);
        var select = () =>
            interpreter.Holds(filter) switch
            {
                true => interpreter.Read(selected),
                false => null,
                null => Interpreter.Unknown,
            };
        foreach (var element in elements)
        {
            switch (interpreter.Binding(_variable.Index, element, source, select))
            {
                case var content when content == Interpreter.Unknown:
                    return content;
                case List<object> inner when selected is SetValue:
                    values.AddRange(inner);
                    break;
                case { } content:
                    values.Add(content);
                    break;
            }
        }

        return values;
    }

    private static Condition Rewrite(Condition condition, Func<Value, Value> map) =>
        condition.Map(operand => Rewrite(operand, map), map);
}

/// <summary>One element of a collection that the process holds, and whether there is one at that place.</summary>
internal sealed class ElementValue(Value source, int index, bool existence)
    : Value(existence ? BuiltInTypes.Boolean : source.Type.Element!, (index, existence), source),
        IComputedValue
{
    public override Value Map(Func<Value, Value> map) => new ElementValue(map(source), index, existence);

    public object? Compute(Interpreter interpreter) =>
        interpreter.ElementsOnce(source) switch
        {
            null => Interpreter.Unknown,
            var elements => existence ? index < elements.Count : elements.ElementAtOrDefault(index),
        };
}
