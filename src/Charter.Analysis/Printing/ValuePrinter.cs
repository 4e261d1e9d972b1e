using System.Globalization;
using Charter.Analysis.Normalization;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Printing;

/// <summary>Writes values as a policy spells them.</summary>
internal static class ValuePrinter
{
    private static readonly (string Name, long Ticks)[] Units =
    [
        ("day", TimeSpan.TicksPerDay),
        ("hour", TimeSpan.TicksPerHour),
        ("minute", TimeSpan.TicksPerMinute),
        ("second", TimeSpan.TicksPerSecond),
    ];

    /// <param name="value">The value.</param>
    /// <param name="names">What each element is called. Any other variable is the record.</param>
    public static string Print(Value value, IReadOnlyDictionary<int, string> names) =>
        value switch
        {
            Variable variable => names.TryGetValue(variable.Index, out var name) ? name : "this",
            UserValue => "user",
            InputValue input => input.Name,
            DateSum sum => $"{Print(sum.Date, names)} {(sum.IsSubtracted ? '-' : '+')} {Print(sum.Duration, names)}",
            MemberValue member => Member(Print(member.Target, names), member.Member.Name),
            ClaimValue claim => $"{Print(claim.User, names)}.Claims.{Names.Quote(claim.Name)}",
            ConvertValue cast => Print(cast.Operand, names),
            ClockValue clock => clock.IsToday ? "today" : "now",
            ShiftValue shift =>
                $"{Print(shift.Operand, names)} {(shift.By.Ticks < 0 ? '-' : '+')} {Length(Math.Abs(shift.By.Ticks))}",
            Constant constant => Print(constant),
            HostValue host => $"{{C#: {host.Code}}}",
            _ => throw new ArgumentOutOfRangeException(nameof(value)),
        };

    public static string TypeName(string name) => string.Join(".", name.Split('.').Select(Names.Quote));

    // A bare name in lower case could be a relation, a variable or a keyword.
    private static string Member(string owner, string name) =>
        owner == "this" && name.Length > 0 && char.IsUpper(name[0]) && name != "User" && Names.Quote(name) == name
            ? name
            : $"{owner}.{Names.Quote(name)}";

    private static string Length(long ticks)
    {
        var unit = Units.FirstOrDefault(unit => ticks % unit.Ticks == 0) is { Name: not null } exact
            ? exact
            : Units[Units.Length - 1];
        return FormattableString.Invariant($"{ticks / unit.Ticks} {unit.Name}{(ticks == unit.Ticks ? "" : "s")}");
    }

    private static string Print(Constant constant)
    {
        var type = constant.Type;
        if (
            type.Kind == TypeKind.Enum
            && type.ConstantNames.FirstOrDefault(name => Equals(type.FindConstant(name)?.Value, constant.Content))
                is { } member
        )
        {
            return $"{type.Name}.{member}";
        }

        return constant.Content switch
        {
            bool flag => flag ? "true" : "false",
            NamedConstant named => named.ToString(),
            DateTimeOffset instant => Names.QuoteString(
                instant.UtcDateTime.ToString(
                    instant.UtcTicks % TimeSpan.TicksPerDay == 0 ? "yyyy-MM-dd" : "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'",
                    CultureInfo.InvariantCulture
                )
            ),
            var content when type.Kind == TypeKind.Number => Convert.ToString(content, CultureInfo.InvariantCulture)!,
            var content => Names.QuoteString(Convert.ToString(content, CultureInfo.InvariantCulture) ?? ""),
        };
    }
}
