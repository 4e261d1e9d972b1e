using System.Globalization;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

// How values and paths are parsed.
internal sealed partial class ConditionParser
{
    private ValueSyntax Value()
    {
        var start = tokens.Here;
        if (tokens.Current.Kind == TokenKind.String)
        {
            return new LiteralSyntax(tokens.Take().Text, start);
        }

        if (
            tokens.Current.Kind == TokenKind.Number
            || (tokens.Current.Is("-") && tokens.Second.Kind == TokenKind.Number)
        )
        {
            return new LiteralSyntax(tokens.Accept("-") ? -Number() : Number(), tokens.From(start));
        }

        if (tokens.Current.Is("true") || tokens.Current.Is("false"))
        {
            return new LiteralSyntax(tokens.Take().Text == "true", start);
        }

        if (tokens.Accept("null") || tokens.AcceptMisspelt("nil", "null"))
        {
            return new LiteralSyntax(null, start);
        }

        if (tokens.Accept("["))
        {
            return new ListSyntax(Nested(() => Items("]")), tokens.From(start));
        }

        if (!IsValueWord(tokens.Current) || tokens.AtStatement)
        {
            throw tokens.Expected("a value", "Write a member such as 'Published', a relation, 'user' or a literal.");
        }

        ValueSyntax value = tokens.Current.Is("now") || tokens.Current.Is("today") ? Clock() : Path();
        if (!tokens.Current.Is("+") && !tokens.Current.Is("-"))
        {
            return value;
        }

        if (!IsValueWord(tokens.Second))
        {
            return new ShiftSyntax(value, Shift(), tokens.From(start));
        }

        var isSubtracted = tokens.Take().Text == "-";
        return new DateSumSyntax(value, isSubtracted, Path(), tokens.From(start));
    }

    private ClockSyntax Clock()
    {
        var word = tokens.Take();
        if (tokens.Current.Is("."))
        {
            throw tokens.Fail(
                Codes.UnknownMember,
                word.Location,
                $"'{word.Text}' has no members: it can only be compared with a date.",
                "For the hour or the day of the week, declare an input that holds it in the right time zone."
            );
        }

        return new ClockSyntax(word.Text == "today", word.Location);
    }

    private List<ValueSyntax> Items(string close)
    {
        List<ValueSyntax> items = [];
        while (!tokens.Accept(close))
        {
            items.Add(Value());
            if (!tokens.Current.Is(close))
            {
                tokens.Expect(",", $"Separate the values with commas, and end the list with '{close}'.");
            }
        }

        return items;
    }

    private decimal Number()
    {
        var number = tokens.Take();
        if (decimal.TryParse(number.Text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value))
        {
            return value;
        }

        throw tokens.Fail(
            Codes.BadLiteral,
            number.Location,
            "This is not a number that a policy can hold.",
            "Use at most 28 digits and one point."
        );
    }

    private TimeSpan Shift()
    {
        var sign = tokens.Take().Text == "-" ? -1 : 1;
        var start = tokens.Here;
        var count =
            tokens.Current.Kind == TokenKind.Number
                ? Number()
                : throw tokens.Expected(
                    "a length of time",
                    "Only time can be added or taken away, as in 'now - 2 days'."
                );
        var unit =
            tokens.Current.Kind != TokenKind.Word
                ? 0
                : tokens.Current.Text switch
                {
                    "second" or "seconds" => 1,
                    "minute" or "minutes" => 60,
                    "hour" or "hours" => 3_600,
                    "day" or "days" => 86_400,
                    _ => 0,
                };
        if (unit == 0)
        {
            throw tokens.Expected("a unit of time", "Write seconds, minutes, hours or days.");
        }

        tokens.Skip();
        return count == decimal.Truncate(count) && count <= LongestShiftInSeconds / unit
            ? TimeSpan.FromTicks(sign * (long)count * unit * TimeSpan.TicksPerSecond)
            : throw tokens.Fail(
                Codes.BadLiteral,
                tokens.From(start),
                "A length of time is a whole number of units, up to 1,000 years.",
                "Change the number or the unit."
            );
    }

    /// <summary>Reads a path, and stops at the dot before <c>any(</c> or <c>all(</c>.</summary>
    private PathSyntax Path()
    {
        List<NameSyntax> names = [tokens.Take()];
        while (tokens.Current.Is(".") && !AtQuantifier)
        {
            tokens.Skip();
            names.Add(
                tokens.Current.Kind is TokenKind.Word or TokenKind.String
                    ? tokens.Take()
                    : throw tokens.Expected("a member", "Write its name after the dot.")
            );
            if (names.Count > Limits.Nesting)
            {
                throw TooDeep();
            }

            if (tokens.Accept("(") && !tokens.Accept(")"))
            {
                throw NoArguments(names);
            }
        }

        return new PathSyntax(names);
    }

    private TokenReader.SyntaxException NoArguments(List<NameSyntax> path)
    {
        var method = path[path.Count - 1];
        var suggestion = method.Text switch
        {
            "StartsWith" or "EndsWith" => "Write 'Text starts with x' or 'Text ends with x'.",
            "Count" or "count" => "A policy cannot count. "
                + "Write 'Collection.any(x => …)', or supply a relation in C#.",
            _ => "Write 'x in Collection', 'Collection.any(x => …)' or 'Text contains x', "
                + "or supply a relation in C#.",
        };
        return tokens.Fail(Codes.Syntax, method.Location, "A policy cannot pass arguments to a method.", suggestion);
    }
}
