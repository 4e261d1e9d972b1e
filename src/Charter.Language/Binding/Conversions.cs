using System.Globalization;
using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Which types can be compared, and how strings, claims and the clock take the type that they are compared with.
/// </summary>
internal static class Conversions
{
    // ISO 8601 only: "01/02/2024" means two different days.
    private static readonly string[] InstantFormats =
    [
        "yyyy-MM-dd",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
    ];
    private static readonly string[] TimeFormats = [@"hh\:mm", @"hh\:mm\:ss", @"hh\:mm\:ss\.FFFFFFF"];

    public static bool IsOrdered(TypeSymbol type) =>
        type.Kind
            is TypeKind.Number
                or TypeKind.Enum
                or TypeKind.DateTime
                or TypeKind.DateTimeOffset
                or TypeKind.Date
                or TypeKind.Time
                or TypeKind.Duration;

    public static bool AreComparable(TypeSymbol a, TypeSymbol b) =>
        a.Kind == b.Kind
        && a.Kind switch
        {
            TypeKind.Enum or TypeKind.Struct => a == b,
            TypeKind.Object => a.IsA(b) || b.IsA(a),
            _ => true,
        };

    /// <summary>
    /// The value as <paramref name="type"/> if it is one that adapts, else as it is. Null after an error.
    /// </summary>
    public static Value? To(Value value, TypeSymbol type, Location location, DiagnosticBag diagnostics)
    {
        switch (value)
        {
            case Constant { Content: string text } when value.Type.Kind == TypeKind.String && IsWrittenAsText(type):
                if (Parse(text, type) is { } content)
                {
                    return new Constant(content, type);
                }

                diagnostics.Error(
                    Codes.BadConversion,
                    location,
                    $"\"{text}\" is not a {type}.",
                    HowToWrite(text, type, diagnostics)
                );
                return null;
            case ClockValue clock when type.Kind == TypeKind.Date && !clock.IsToday:
                diagnostics.Error(
                    Codes.TypeMismatch,
                    location,
                    $"'now' has a time of day, and {type} has none.",
                    "Write 'today'."
                );
                return null;
            case ClockValue clock when type.Kind is TypeKind.DateTime or TypeKind.DateTimeOffset or TypeKind.Date:
                return new ClockValue(clock.IsToday, type);
            case ShiftValue shift:
                var operand = To(shift.Operand, type, location, diagnostics);
                if (operand?.Type.Kind == TypeKind.Date && shift.By.Ticks % TimeSpan.TicksPerDay != 0)
                {
                    diagnostics.Error(
                        Codes.TypeMismatch,
                        location,
                        $"{operand.Type} has no time of day.",
                        "Add or take away whole days."
                    );
                    return null;
                }

                return operand is null ? null : new ShiftValue(operand, shift.By);
            case DateSum sum when sum.Type.Kind == TypeKind.Date || type.Kind == TypeKind.Date:
                diagnostics.Error(
                    Codes.TypeMismatch,
                    location,
                    "A TimeSpan may hold part of a day, and DateOnly has no time of day.",
                    "Use a DateTime or a DateTimeOffset, or add whole days, as in 'today + 2 days'."
                );
                return null;
            case DateSum sum:
                return To(sum.Date, type, location, diagnostics) is { } date
                    ? new DateSum(date, sum.Duration, sum.IsSubtracted)
                    : null;
            default:
                return value.Type == BuiltInTypes.ClaimText && CanBeReadFromClaim(type)
                    ? new ConvertValue(value, type)
                    : value;
        }
    }

    /// <summary>The text as a constant of an enum, Guid, date or time type, or null if it is not one.</summary>
    public static object? Parse(string text, TypeSymbol type)
    {
        var culture = CultureInfo.InvariantCulture;
        switch (type.Kind)
        {
            case TypeKind.Enum:
                return EnumMember(text, type);
            case TypeKind.Guid:
                return Guid.TryParse(text, out var guid) ? guid : null;
            case TypeKind.Time:
                return TimeSpan.TryParseExact(text, TimeFormats, culture, out var time) ? time : null;
            case TypeKind.Duration:
                return text.Contains(":") && TimeSpan.TryParseExact(text, "c", culture, out var span) ? span : null;
            default:
                var formats = type.Kind == TypeKind.Date ? [InstantFormats[0]] : InstantFormats;
                return DateTimeOffset.TryParseExact(text, formats, culture, DateTimeStyles.AssumeUniversal, out var at)
                    ? at.ToUniversalTime()
                    : null;
        }
    }

    private static bool CanBeReadFromClaim(TypeSymbol type) =>
        IsWrittenAsText(type) || type.Kind is TypeKind.Number or TypeKind.Boolean || TypedIds.ValueOf(type) is not null;

    private static bool IsWrittenAsText(TypeSymbol type) =>
        type.Kind == TypeKind.Guid || (IsOrdered(type) && type.Kind != TypeKind.Number);

    /// <summary>
    /// The member of that name, or the only one that differs from it in case and underscores: "in_review" is InReview.
    /// </summary>
    private static object? EnumMember(string text, TypeSymbol type)
    {
        if (type.FindConstant(text) is { } exact)
        {
            return exact.Value;
        }

        var alike = type.ConstantNames.Where(name => Syntax.Names.Key(name) == Syntax.Names.Key(text)).ToList();
        return alike.Count == 1 ? type.FindConstant(alike[0])?.Value : null;
    }

    private static string HowToWrite(string text, TypeSymbol type, DiagnosticBag diagnostics) =>
        type.Kind switch
        {
            TypeKind.Enum => diagnostics.Suggest(
                text,
                type.ConstantNames,
                $"Its members are {string.Join(", ", type.ConstantNames.Take(12))}."
            ),
            TypeKind.Guid => "Write 32 hex digits, as in \"6f9619ff-8b86-d011-b42d-00c04fc964ff\".",
            TypeKind.Date => "Write year, month and day, as in \"2026-01-31\".",
            TypeKind.Time or TypeKind.Duration => "Write hours, minutes and seconds, as in \"09:30:00\".",
            _ => "Write an ISO 8601 date, as in \"2026-01-31\" or \"2026-01-31T09:30:00Z\".",
        };
}
