using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Filters;

/// <summary>
/// A value that the process makes from another before it goes to the database. A null result is missing.
/// </summary>
internal sealed class DerivedValue(
    Value operand,
    TypeSymbol type,
    Func<object, object?> derive,
    bool canBeMissing = true
) : Value(type, derive, operand), IComputedValue
{
    public Value Operand { get; } = operand;

    /// <summary>False when it is there whenever its operand is.</summary>
    public bool CanBeMissing { get; } = canBeMissing;

    /// <summary>The value, worked out at once for a constant. Null when that comes to nothing.</summary>
    public static Value? Of(Value operand, TypeSymbol type, Func<object, object?> derive, bool canBeMissing)
    {
        if (operand is not Constant constant)
        {
            return new DerivedValue(operand, type, derive, canBeMissing);
        }

        return derive(constant.Content) is { } content ? new Constant(content, type) : null;
    }

    public override Value Map(Func<Value, Value> map) => new DerivedValue(map(Operand), Type, derive, CanBeMissing);

    public object? Compute(Interpreter interpreter)
    {
        var content = interpreter.Read(Operand);
        return content is null || content == Interpreter.Unknown ? content : derive(content);
    }
}
