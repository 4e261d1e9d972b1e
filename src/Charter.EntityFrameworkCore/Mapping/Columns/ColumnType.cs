using System.Data.SqlTypes;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>What a column's type does to a value, after any converter of the app's has had it.</summary>
internal sealed partial class ColumnType
{
    private static readonly long PostgresEpoch = new DateTime(2000, 1, 1).Ticks;
    private static readonly string[] PaddedTypes = ["char", "character", "bpchar", "nchar"];
    private static readonly string[] OtherPostgresTextTypes =
    [
        "text",
        "varchar",
        "character varying",
        "citext",
        "name",
    ];

    private readonly string _provider;
    private readonly string _name;
    private readonly int? _size;
    private readonly int? _scale;

    /// <param name="provider">One of <see cref="Providers"/>, or another provider's name.</param>
    /// <param name="storeType">The type as SQL names it, such as <c>numeric(10,2)</c>.</param>
    /// <param name="held">The type of the values that the driver is given.</param>
    /// <param name="isInJson">True for a member of a JSON document, which has no column of its own.</param>
    public ColumnType(string provider, string storeType, Type held, bool isInJson)
    {
        // A precision may stand in the middle of the name: timestamp(3) with time zone.
        var facets = Facets().Match(storeType);
        _provider = provider;
        _name = Facets().Replace(storeType, "").Trim().ToLowerInvariant();
        _size = Number(facets.Groups["size"]);
        _scale = Number(facets.Groups["scale"]);

        if (held == typeof(string))
        {
            DescribeText(isInJson);
        }
        else if (held == typeof(decimal))
        {
            DescribeDecimal(isInJson);
        }
        else if (TimeResolution.Fits(held))
        {
            DescribeTime(held, isInJson);
        }
    }

    /// <summary>
    /// Gives the value that loads after another was written. Null when that is always the same value.
    /// </summary>
    public Func<object, object>? Change { get; private set; }

    /// <summary>
    /// Whether a parameter is rounded as a written value is, so that SQL would compare with another value.
    /// </summary>
    public bool RoundsParameters { get; private set; }

    /// <summary>The steps of a time column, where they are all of one length.</summary>
    public TimeResolution? Resolution { get; private set; }

    /// <summary>Whether text is filled up with spaces. They are no part of the value that a rule sees.</summary>
    public bool IsPadded { get; private set; }

    /// <summary>The kind that the driver insists on for a <see cref="DateTime"/>, if it does.</summary>
    public DateTimeKind? Kind { get; private set; }

    /// <summary>
    /// Why SQL does not compare what loads, as the rest of a sentence about the member. Null when it does.
    /// </summary>
    public string? Fault { get; private set; }

    /// <summary>False for a value that the driver would refuse or garble, so that no row holds it.</summary>
    public bool CanHold(object value) =>
        value switch
        {
            string text => IsWellFormed(text) && !(_provider == Providers.Npgsql && text.Contains('\0')),
            double.NaN or float.NaN => false,
            _ => true,
        };

    private static int? Number(Group digits) =>
        digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : null;

    private static bool IsWellFormed(ReadOnlySpan<char> text)
    {
        for (
            var at = text.IndexOfAnyInRange('\uD800', '\uDFFF');
            at >= 0;
            at = text.IndexOfAnyInRange('\uD800', '\uDFFF')
        )
        {
            if (Rune.DecodeFromUtf16(text[at..], out _, out var length) != System.Buffers.OperationStatus.Done)
            {
                return false;
            }

            text = text[(at + length)..];
        }

        return true;
    }

    // Spaces past the length are dropped without an error. The length counts characters, not UTF-16 units.
    private static string WithoutSpacesPast(int length, string text)
    {
        var excess = text.Length <= length ? 0 : text.EnumerateRunes().Count() - length;
        var spaces = text.Length - text.AsSpan().TrimEnd(' ').Length;
        return excess > 0 && excess <= spaces ? text[..^excess] : text;
    }

    [GeneratedRegex(@"\(\s*(?:(?<size>\d{1,9})|max)\s*(?:,\s*(?<scale>\d{1,9})\s*)?\)", RegexOptions.IgnoreCase)]
    private static partial Regex Facets();

    // SQLite goes by parts of the type's name, and turns text into a number wherever it finds none of these.
    private bool KeepsTextOnSqlite() => _name.Contains("char") || _name.Contains("clob") || _name.Contains("text");

    private void DescribeText(bool isInJson)
    {
        if (isInJson)
        {
            return;
        }

        if (_provider == Providers.Sqlite)
        {
            Fault = KeepsTextOnSqlite()
                ? null
                : $"is text in a column of type {_name}, where SQLite turns digits into a number";
        }
        else if (PaddedTypes.Contains(_name))
        {
            IsPadded = true;
            Change = text => ((string)text).TrimEnd(' ');
        }
        else if (_provider == Providers.Npgsql && !OtherPostgresTextTypes.Contains(_name))
        {
            Fault = $"is text in a column of type {_name}, which the database rewrites and compares in its own way";
        }
        else if (_size is { } length)
        {
            Change = text => WithoutSpacesPast(length, (string)text);
        }
    }

    private void DescribeDecimal(bool isInJson)
    {
        if (_provider == Providers.Sqlite)
        {
            // Outside a text column it becomes a double, of which 15 digits load.
            Change = isInJson || KeepsTextOnSqlite() ? null : number => ThroughDouble((decimal)number);
            return;
        }

        var scale = _name switch
        {
            "money" or "smallmoney" => _provider == Providers.SqlServer ? 4 : 2,
            _ => _scale ?? (_size is null ? null : 0),
        };
        if (scale is not { } digits)
        {
            return;
        }

        if (isInJson)
        {
            Fault = "has a scale inside JSON, so SQL rounds what loads unrounded";
            return;
        }

        Change = number => decimal.Round((decimal)number, Math.Min(digits, 28), MidpointRounding.AwayFromZero);
        RoundsParameters = _provider != Providers.Npgsql;

        static decimal ThroughDouble(decimal number) => decimal.IsInteger(number) ? number : (decimal)(double)number;
    }

    private void DescribeTime(Type held, bool isInJson)
    {
        if (_provider == Providers.Sqlite)
        {
            return;
        }

        if (_provider == Providers.Npgsql)
        {
            var hasZone = _name is "timestamptz" or "timestamp with time zone";
            var isDate = held == typeof(DateTime) || held == typeof(DateTimeOffset);
            Kind = hasZone ? DateTimeKind.Utc : DateTimeKind.Unspecified;
            Fault = isInJson && _size < 6 ? "has a precision inside JSON, so SQL rounds what loads unrounded" : null;
            Resolution = isInJson
                ? TimeResolution.Truncating(TimeSpan.TicksPerMicrosecond)
                : TimeResolution.Rounding(
                    Math.Min(_size ?? 6, 6),
                    TimeSpan.TicksPerMicrosecond,
                    isDate ? PostgresEpoch : 0
                );
        }
        else if (_name == "datetime" && _provider == Providers.SqlServer)
        {
            Change = time => (DateTime)time < SqlDateTime.MinValue.Value ? time : new SqlDateTime((DateTime)time).Value;
        }
        else if (_name == "smalldatetime")
        {
            Fault = "is a smalldatetime, which rounds what it is compared with to a minute";
        }
        else if (_size < 7)
        {
            Resolution = TimeResolution.Rounding(_size.Value);
        }

        if (_name == "date")
        {
            Resolution = TimeResolution.Days;
        }

        Change ??= Resolution is null ? null : Resolution.Stored;
        RoundsParameters = Change is not null;
    }
}
