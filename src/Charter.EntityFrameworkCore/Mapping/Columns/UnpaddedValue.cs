using Charter.Checks;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>Text without the spaces at its end, as it is compared with a column of fixed length.</summary>
internal sealed class UnpaddedValue(Value operand) : Value(operand.Type, null, operand), IComputedValue
{
    public Value Operand { get; } = operand;

    public static Value Of(Value text) =>
        text is Constant { Content: string content }
            ? new Constant(content.TrimEnd(' '), text.Type)
            : new UnpaddedValue(text);

    public override Value Map(Func<Value, Value> map) => new UnpaddedValue(map(Operand));

    public object? Compute(Interpreter interpreter)
    {
        var content = interpreter.Read(Operand);
        return content is string text ? text.TrimEnd(' ') : content;
    }
}
