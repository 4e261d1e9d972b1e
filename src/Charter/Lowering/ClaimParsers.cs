using System.Reflection;

namespace Charter.Lowering;

/// <summary>
/// Converts a claim to the usual types of a key without boxing, for compiled checks. Each gives what
/// <see cref="Scalars.Convert"/> does.
/// </summary>
internal static class ClaimParsers
{
    /// <summary>So many digits always fit a long.</summary>
    private const int MostDigits = 18;

    /// <summary>The method from a string to the nullable type, or null when the type has none of its own.</summary>
    public static MethodInfo? For(Type type)
    {
        if (type == typeof(int))
        {
            return ((Func<string, int?>)ToInt32).Method;
        }

        if (type == typeof(long))
        {
            return ((Func<string, long?>)ToInt64).Method;
        }

        return type == typeof(Guid) ? ((Func<string, Guid?>)ToGuid).Method : null;
    }

    public static int? ToInt32(string text) =>
        Digits(text) is >= 0 and <= int.MaxValue and var number
            ? (int)number
            : (int?)Scalars.Convert(text, typeof(int));

    public static long? ToInt64(string text) =>
        Digits(text) is >= 0 and var number ? number : (long?)Scalars.Convert(text, typeof(long));

    public static Guid? ToGuid(string text) => Guid.TryParse(text, out var guid) ? guid : null;

    /// <summary>The value of a text that is only digits, or else -1.</summary>
    private static long Digits(string text)
    {
        if (text.Length is 0 or > MostDigits)
        {
            return -1;
        }

        long number = 0;
        foreach (var character in text)
        {
            if (!char.IsAsciiDigit(character))
            {
                return -1;
            }

            number = (number * 10) + (character - '0');
        }

        return number;
    }
}
