using System.ComponentModel;
using System.Globalization;
using System.Reflection;
using Charter.Reflection;

namespace Charter.Hosting;

/// <summary>Turns a route value or a bound argument into a key of one type.</summary>
internal sealed class KeyParser
{
    private readonly Type _type;
    private readonly Func<string, object?> _parse;

    private KeyParser(Type type, Func<string, object?> parse)
    {
        _type = type;
        _parse = parse;
    }

    private delegate bool TryParse<T>(string text, out T value);

    private delegate bool TryParseIn<T>(string text, IFormatProvider culture, out T value);

    /// <summary>Null when text cannot be read as the type.</summary>
    public static KeyParser? For(Type type)
    {
        type = type.Plain();
        var parse = ParserOf(type);
        return parse is null ? null : new KeyParser(type, parse);
    }

    /// <summary>
    /// As <see cref="For"/>, and also for a typed id that has no way to be parsed, only a constructor.
    /// </summary>
    public static KeyParser? ForInput(Type type)
    {
        type = type.Plain();
        var parser = For(type);
        if (parser is not null || TypedIds.ValueOf(type) is not { } held)
        {
            return parser;
        }

        var plain = For(held.PropertyType);
        var constructor = type.GetConstructor([held.PropertyType]);
        return new KeyParser(type, text => plain?.Parse(text) is { } value ? constructor?.Invoke([value]) : null);
    }

    /// <summary>Null when the value is no key of this type.</summary>
    public object? Parse(object value) =>
        value switch
        {
            string text => _parse(text),
            _ when _type.IsInstanceOfType(value) => value,
            _ => FromOtherType(value),
        };

    private static Func<string, object?>? ParserOf(Type type)
    {
        if (type == typeof(string))
        {
            return text => text.Contains('\0') ? null : text;
        }

        if (type.IsEnum)
        {
            return text => Enum.TryParse(type, text, ignoreCase: true, out var value) ? value : null;
        }

        return ByMethod(type) ?? ByConverter(type);
    }

    private static Func<string, object?>? ByMethod(Type type)
    {
        const BindingFlags Static = BindingFlags.Static | BindingFlags.Public;
        var method = type.GetMethod("TryParse", Static, [typeof(string), typeof(IFormatProvider), type.MakeByRefType()])
            ?? type.GetMethod("TryParse", Static, [typeof(string), type.MakeByRefType()]);
        if (method?.ReturnType != typeof(bool))
        {
            return null;
        }

        var calling = typeof(KeyParser).GetMethod(nameof(Calling), BindingFlags.Static | BindingFlags.NonPublic)!;
        return (Func<string, object?>)calling.MakeGenericMethod(type).Invoke(null, [method])!;
    }

    private static Func<string, object?> Calling<T>(MethodInfo method)
    {
        if (method.GetParameters().Length == 2)
        {
            var plain = method.CreateDelegate<TryParse<T>>();
            return text => plain(text, out var value) ? value : null;
        }

        var parse = method.CreateDelegate<TryParseIn<T>>();
        return text => parse(text, CultureInfo.InvariantCulture, out var value) ? value : null;
    }

    private static Func<string, object?>? ByConverter(Type type)
    {
        var converter = TypeDescriptor.GetConverter(type);
        return converter.CanConvertFrom(typeof(string)) ? Parse : null;

        object? Parse(string text)
        {
            try
            {
                return converter.ConvertFromInvariantString(text);
            }
            catch (Exception error)
                when (error is FormatException or ArgumentException or NotSupportedException or OverflowException)
            {
                return null;
            }
        }
    }

    /// <summary>
    /// A typed id stands for its own text where it has one that fits, and otherwise for the value in it.
    /// </summary>
    private object? FromOtherType(object value)
    {
        var type = value.GetType();
        var text = Convert.ToString(value, CultureInfo.InvariantCulture) ?? "";
        var isDefaultText = text == type.ToString() || text.StartsWith(type.Name + " {", StringComparison.Ordinal);
        if (!isDefaultText && _parse(text) is { } parsed)
        {
            return parsed;
        }

        return TypedIds.OnlyProperty(type)?.GetValue(value) is { } held ? Parse(held) : null;
    }
}
