using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Binds single values: literals, paths, the clock and sums of time.</summary>
internal sealed class ValueBinder(PathBinder paths, DiagnosticBag diagnostics)
{
    /// <summary>The value, or null for the literal <c>null</c>.</summary>
    /// <param name="syntax">What is written.</param>
    /// <param name="expected">The type that it is compared with, if known.</param>
    public Value? Bind(ValueSyntax syntax, TypeSymbol? expected) =>
        syntax switch
        {
            LiteralSyntax { Value: string text } => new Constant(text, BuiltInTypes.String),
            LiteralSyntax { Value: bool truth } => new Constant(truth, BuiltInTypes.Boolean),
            LiteralSyntax { Value: { } number } => new Constant(number, BuiltInTypes.Number),
            LiteralSyntax => null,
            ClockSyntax clock => new ClockValue(clock.IsToday, BuiltInTypes.Instant),
            PathSyntax path => paths.One(path, expected),
            ShiftSyntax shift => Shift(shift, expected),
            DateSumSyntax sum => Sum(sum, expected),
            _ => Mismatch(syntax.Location, "A list can stand only after 'in'.", "Write 'value in [ … ]'."),
        };

    private static bool IsDate(Value value) =>
        value.Type.Kind is TypeKind.DateTime or TypeKind.DateTimeOffset or TypeKind.Date or TypeKind.Unknown;

    private Value Shift(ShiftSyntax syntax, TypeSymbol? expected)
    {
        var date = Bind(syntax.Value, expected)!;
        return IsDate(date) ? new ShiftValue(date, syntax.By) : NoDate(syntax, date, "Remove the length of time.");
    }

    private Value Sum(DateSumSyntax syntax, TypeSymbol? expected)
    {
        var date = Bind(syntax.Date, expected)!;
        var duration = paths.One(syntax.Duration);
        if (!IsDate(date))
        {
            return NoDate(syntax, date, "A policy has no other arithmetic. Supply a relation in C#.");
        }

        if (duration.Type.Kind is not (TypeKind.Duration or TypeKind.Unknown))
        {
            return Mismatch(
                syntax.Duration.Location,
                $"'{syntax.Duration.Location.Excerpt}' is {duration.Type}, not a length of time.",
                "Name a TimeSpan, or write a number and a unit, such as '2 days'."
            );
        }

        return new DateSum(date, duration, syntax.IsSubtracted);
    }

    private Value NoDate(ValueSyntax syntax, Value operand, string suggestion) =>
        Mismatch(syntax.Location, $"Time can be added only to a date, and this is {operand.Type}.", suggestion);

    private Value Mismatch(Location location, string message, string suggestion)
    {
        diagnostics.Error(Codes.TypeMismatch, location, message, suggestion);
        return PathBinder.Failed;
    }
}
