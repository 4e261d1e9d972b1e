using System.Globalization;
using System.Numerics;
using Charter.Language.Binding;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>Places constants: numbers and times on a line, all else as a <see cref="Symbol"/>.</summary>
internal static class Literals
{
    private static readonly TypeSymbol GuidType = new NamedType("Guid", TypeKind.Guid);
    private static readonly TypeSymbol DurationType = new NamedType("Duration", TypeKind.Duration);
    private static readonly TypeSymbol TimeType = new NamedType("Time", TypeKind.Time);

    /// <summary>
    /// The number 1, or one second. It is so large that no sum of "just below" steps reaches the next decimal.
    /// </summary>
    public static BigInteger Unit { get; } = BigInteger.Pow(10, 38);

    public static BigInteger Of(TimeSpan time) => time.Ticks * Unit / TimeSpan.TicksPerSecond;

    /// <summary>The key of the constant's term, and how far the constant lies from that term.</summary>
    /// <param name="constant">The constant.</param>
    /// <param name="isOrdered">Whether it stands beside <c>&lt;</c>, where a string cannot be text.</param>
    /// <param name="isUsual">Whether spellings that may be one value are taken to be one.</param>
    public static (object Key, BigInteger Offset) Place(Constant constant, bool isOrdered, bool isUsual)
    {
        var content = constant.Content;
        var meaning = content is string text ? Parse(text) : content;
        switch (isOrdered || isUsual ? meaning : content)
        {
            case decimal or Enum or int or long or short or byte or sbyte or uint or ulong or ushort:
                return ("zero", Of(Convert.ToDecimal(content, CultureInfo.InvariantCulture)));
            case DateTimeOffset instant:
                return ("epoch", Of(TimeSpan.FromTicks(instant.UtcTicks)));
            case TimeSpan time:
                return ("midnight", Of(time));
        }

        return (
            content switch
            {
                NamedConstant named when isUsual => new Symbol("text", Names.Key(named.Name), ""),
                NamedConstant named => new Symbol(named.Type + ".", named.Name, ""),
                string => new Symbol("text", meaning, isUsual ? "" : content),
                Guid or bool => new Symbol(content.GetType().Name, content, ""),
                _ => new Symbol("other", "", content),
            },
            0
        );
    }

    /// <summary>
    /// The constant as the date or time that it spells, if any, for a value that is known not to be text.
    /// </summary>
    public static Constant AsOrdered(Constant constant) =>
        constant.Content is string text && Parse(text) is (DateTimeOffset or TimeSpan) and var time
            ? new Constant(time, BuiltInTypes.Unknown)
            : constant;

    // A string converts to whatever it is compared with, so "in_review" and "InReview" may be one enum member.
    private static object Parse(string text) =>
        Conversions.Parse(text, GuidType)
        ?? Conversions.Parse(text, BuiltInTypes.Instant)
        ?? Conversions.Parse(text, TimeType)
        ?? Conversions.Parse(text, DurationType)
        ?? Names.Key(text);

    private static BigInteger Of(decimal number)
    {
        var bits = decimal.GetBits(number);
        var digits = new BigInteger(new decimal(bits[0], bits[1], bits[2], number < 0, 0));
        return digits * Unit / BigInteger.Pow(10, (bits[3] >> 16) & 0xFF);
    }
}

/// <summary>A constant whose place in any order is unknown.</summary>
/// <param name="Family">Symbols of one family with different meanings are different values.</param>
/// <param name="Meaning">Equal for spellings that may be one value.</param>
/// <param name="Spelling">Equal for spellings that are one value.</param>
internal sealed record Symbol(string Family, object Meaning, object Spelling);

/// <summary>A dotted name that is taken for an enum member or a constant although the types are not at hand.</summary>
internal sealed record NamedConstant(string Type, string Name)
{
    public override string ToString() => $"{Type}.{Name}";
}
