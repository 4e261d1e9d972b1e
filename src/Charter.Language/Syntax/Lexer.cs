using System.Globalization;
using System.Text;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>Splits a policy into tokens. It has no keywords: the parser decides what a word means.</summary>
internal sealed class Lexer(SourceFile file, DiagnosticBag diagnostics)
{
    private const string NoColon = "Remove it: names are written without a colon.";

    private static readonly string[] Symbols =
    [
        "==",
        "!=",
        "<=",
        ">=",
        "=>",
        "&&",
        "||",
        "<>",
        "{",
        "}",
        "(",
        ")",
        "[",
        "]",
        ",",
        ".",
        "*",
        "<",
        ">",
        "=",
        "!",
        "+",
        "-",
    ];

    private readonly string _text = file.Text;
    private readonly Dictionary<string, string> _words = [];
    private int _at;

    public static bool StartsWord(char c) => char.IsLetter(c) || c == '_';

    public static bool ContinuesWord(char c) =>
        char.IsLetterOrDigit(c)
        || c == '_'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    public Token Next()
    {
        var startsLine = _at == 0;
        int? colon = null;
        while (_at < _text.Length && !diagnostics.IsFull)
        {
            var start = _at;
            var c = _text[_at];
            if (char.IsWhiteSpace(c) || c == '\uFEFF')
            {
                startsLine |= SourceFile.IsLineBreak(c);
                _at++;
            }
            else if (c == '#')
            {
                SkipLine();
            }
            else if (c == ':' && colon is null && Peek(1) != ':')
            {
                colon = _at++;
            }
            else if (Read() is var (kind, text))
            {
                WarnOfHidden(start);
                return new Token(kind, text, start, _at - start, startsLine) { Colon = colon };
            }
        }

        ReportColon(colon);
        return new Token(TokenKind.End, "", _text.Length, 0, true);
    }

    public void ReportColon(int? at)
    {
        if (at is { } start)
        {
            diagnostics.Error(Codes.Syntax, new Location(file, start, 1), "Unexpected character ':'.", NoColon);
        }
    }

    private char Peek(int ahead = 0) => _at + ahead < _text.Length ? _text[_at + ahead] : '\0';

    private (TokenKind, string)? Read()
    {
        var start = _at;
        var c = Peek();
        if (StartsWord(c))
        {
            while (ContinuesWord(Peek()) || (Peek() == '-' && char.IsLetter(Peek(1))))
            {
                _at++;
            }

            // A large policy repeats few words many times, and its syntax tree keeps them all.
            var word = _text.Substring(start, _at - start);
            if (_words.TryGetValue(word, out var known))
            {
                return (TokenKind.Word, known);
            }

            _words[word] = word;
            return (TokenKind.Word, word);
        }

        if (IsDigit(c))
        {
            while (IsDigit(Peek()) || (Peek() == '.' && IsDigit(Peek(1))))
            {
                _at++;
            }

            return (TokenKind.Number, _text.Substring(start, _at - start));
        }

        if (c is '"' or '\'' or '“' or '„' or '‘')
        {
            return (TokenKind.String, ReadString());
        }

        foreach (var symbol in Symbols)
        {
            if (symbol[0] == c && (symbol.Length == 1 || symbol[1] == Peek(1)))
            {
                _at += symbol.Length;
                return (TokenKind.Symbol, symbol);
            }
        }

        SkipStray();
        return null;
    }

    private static bool IsDigit(char c) => c is >= '0' and <= '9';

    // Names and strings compare exactly, so a deny with a pasted no-break space or a detached accent would silently
    // never hold.
    private void WarnOfHidden(int start)
    {
        for (var i = start; i < _at; i++)
        {
            if (
                _text[i]
                is '\u00A0'
                    or '\u00AD'
                    or (>= '\u0300' and <= '\u036F')
                    or '\u200B'
                    or '\u200E'
                    or '\u200F'
                    or (>= '\u202A' and <= '\u202F')
                    or (>= '\u2060' and <= '\u2069')
                    or '\uFEFF'
            )
            {
                diagnostics.Warning(
                    Codes.HiddenCharacter,
                    new Location(file, i, 1),
                    $"This holds U+{(int)_text[i]:X4}, so it differs from text that looks the same.",
                    $"Type it again. If the character is meant, write \\u{(int)_text[i]:X4} inside double quotes."
                );
                return;
            }
        }
    }

    private void SkipLine()
    {
        while (_at < _text.Length && !SourceFile.IsLineBreak(Peek()))
        {
            _at++;
        }
    }

    private void SkipStray()
    {
        var start = _at;
        var c = _text[_at++];
        if (c == '/' && Peek() == '/')
        {
            Report(Codes.Spelling, start, "'//' does not start a comment.", "Write '#'.");
            SkipLine();
            return;
        }

        var isPair = char.IsSurrogatePair(c, Peek());
        var code = isPair ? char.ConvertToUtf32(c, _text[_at++]) : c;
        while (Peek() == c && !isPair && _at < _text.Length)
        {
            _at++;
        }

        Report(
            Codes.Syntax,
            start,
            $"Unexpected character {(c is > ' ' and < '\u007F' ? $"'{c}'" : $"U+{code:X4}")}.",
            c switch
            {
                ';' => "Remove it: a rule needs no terminator.",
                ':' => NoColon,
                '?' => "Remove it: a path that crosses a null is simply missing.",
                '&' => "Write 'and'.",
                '|' => "Write 'or'.",
                _ => "Remove it, or put the name in double quotes.",
            }
        );
    }

    private string ReadString()
    {
        var start = _at;
        var open = _text[_at++];
        var value = new StringBuilder();
        while (_at < _text.Length && !SourceFile.IsLineBreak(Peek()))
        {
            var c = _text[_at++];
            if (c == open || (open is not ('"' or '\'') && c is '”' or '“' or '’' or '"'))
            {
                if (open != '"')
                {
                    Report(
                        Codes.Spelling,
                        start,
                        "Strings stand in straight double quotes.",
                        $"Write {Names.QuoteString(value.ToString())}."
                    );
                }

                return value.ToString();
            }

            value.Append(c == '\\' ? ReadEscape() : c);
        }

        Report(Codes.BadLiteral, start, "The string does not end on its line.", "Add the closing '\"'.");
        return value.ToString();
    }

    private char ReadEscape()
    {
        var known = "\"\\nrt".IndexOf(Peek());
        if (known >= 0)
        {
            _at++;
            return "\"\\\n\r\t"[known];
        }

        if (
            Peek() == 'u'
            && _at + 5 <= _text.Length
            && ushort.TryParse(
                _text.Substring(_at + 1, 4),
                NumberStyles.AllowHexSpecifier,
                CultureInfo.InvariantCulture,
                out var code
            )
            && code != 0
        )
        {
            _at += 5;
            return (char)code;
        }

        Report(
            Codes.BadLiteral,
            _at - 1,
            "Unknown escape in a string.",
            """Write \\ for a backslash. The other escapes are \", \n, \r, \t and \u with four hex digits."""
        );
        return '\\';
    }

    private void Report(string code, int start, string message, string suggestion) =>
        diagnostics.Error(code, new Location(file, start, _at - start), message, suggestion);
}
