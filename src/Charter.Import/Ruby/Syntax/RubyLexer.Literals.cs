using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Charter.Import.Ruby;

// Strings, symbols, word lists, regular expressions and here-documents.
internal sealed partial class RubyLexer
{
    /// <summary>
    /// Stands in a string for what is not worked out, such as a raw byte. No policy can hold this character.
    /// </summary>
    public const char UnknownCharacter = '\0';

    [GeneratedRegex("""\G<<([-~]?)(["']?)([A-Za-z_]\w*)\2""")]
    private static partial Regex HeredocOpening { get; }

    [GeneratedRegex(@"\G:(\[\]=?|<=>|===?|=~|<<|>>|[<>]=?|\*\*?|[-+/%&|^!]|[@$]+\w+)")]
    private static partial Regex OperatorSymbol { get; }

    [GeneratedRegex(@"\G(?:u(?<code>[0-9a-fA-F]{4})|u\{(?<code>[0-9a-fA-F]{1,6})\}|x(?<code>[0-7][0-9a-fA-F]))")]
    private static partial Regex NumericEscape { get; }

    private RubyToken? ReadLiteral(RubyToken? previous, bool spaced)
    {
        var start = _at;
        RubyToken Token(RubyTokenKind kind, List<List<TokenPart>> words) =>
            new(kind, _text[start.._at], start, _at, spaced) { Words = words };

        switch (Peek())
        {
            case '"' or '\'':
                var words = ReadQuoted(interpolates: Peek() == '"');
                var isLabel = Peek() == ':' && Peek(1) != ':' && previous?.Is("?") != true;
                _at += isLabel ? 1 : 0;
                return Token(isLabel ? RubyTokenKind.Label : RubyTokenKind.String, words);
            case '`':
                return Token(RubyTokenKind.Opaque, ReadQuoted(interpolates: true));
            case ':' when Peek(1) is '"' or '\'':
                _at++;
                return Token(RubyTokenKind.Symbol, ReadQuoted(interpolates: Peek() == '"'));
            case ':' when IsNameStart(Peek(1)):
                _at++;
                SkipMethodName();
                _at += Peek() == '=' && Peek(1) is ',' or ')' ? 1 : 0;
                return Token(RubyTokenKind.Symbol, OneWord(_text[(start + 1).._at]));
            case ':' when OperatorSymbol.Match(_text, _at) is { Success: true } sign:
                _at += sign.Length;
                return Token(RubyTokenKind.Symbol, OneWord(sign.Groups[1].Value));
            case '?' when ExpectsValue(previous, spaced) && previous?.Kind != RubyTokenKind.Identifier && Peek(1) > ' ':
                _at = Math.Min(_at + (Peek(1) == '\\' || char.IsHighSurrogate(Peek(1)) ? 3 : 2), _text.Length);
                return Token(RubyTokenKind.Opaque, []);
            case '/' when ExpectsValue(previous, spaced):
                ReadQuoted(interpolates: true);
                SkipName();
                return Token(RubyTokenKind.Opaque, []);
            case '%' when ExpectsValue(previous, spaced) && PercentForm() is { } form:
                _at += char.IsAsciiLetter(Peek(1)) ? 2 : 1;
                var content = ReadQuoted(
                    form is 'Q' or 'W' or 'I' or 'r' or 'x',
                    splits: form is 'w' or 'W' or 'i' or 'I'
                );
                if (form == 'r')
                {
                    SkipName();
                }

                return Token(KindOfPercent(form), content);
            case '<'
                when ExpectsValue(previous, spaced) && HeredocOpening.Match(_text, _at) is { Success: true } opening:
                var body = ReadHeredoc(opening);
                return body is null ? Token(RubyTokenKind.Opaque, []) : Token(RubyTokenKind.String, OneWord(body));
            default:
                return null;
        }
    }

    private static List<List<TokenPart>> OneWord(string text) => [new List<TokenPart> { new(text) }];

    private static RubyTokenKind KindOfPercent(char form) =>
        form switch
        {
            'w' or 'W' => RubyTokenKind.Words,
            'i' or 'I' => RubyTokenKind.Symbols,
            'q' or 'Q' => RubyTokenKind.String,
            's' => RubyTokenKind.Symbol,
            _ => RubyTokenKind.Opaque,
        };

    // Tells `to %w[a]` and `x = /a/` from `a % b` and `a / b`.
    private bool ExpectsValue(RubyToken? previous, bool spaced) =>
        previous?.Kind switch
        {
            null or RubyTokenKind.Newline or RubyTokenKind.Label => true,
            RubyTokenKind.Identifier => spaced && !char.IsWhiteSpace(Peek(1)),
            RubyTokenKind.Keyword => previous.Text
                is not ("end" or "self" or "true" or "false" or "nil" or "class" or "def"),
            RubyTokenKind.Punctuation => previous.Text is not (")" or "]" or "}" or "."),
            _ => false,
        };

    private char? PercentForm()
    {
        static bool Delimits(char c) => c is > ' ' and < '\x7f' and not '=' && !char.IsAsciiLetterOrDigit(c);

        if (Delimits(Peek(1)))
        {
            return 'Q';
        }

        return "wWiIqQrsx".Contains(Peek(1)) && Delimits(Peek(2)) ? Peek(1) : null;
    }

    private List<List<TokenPart>> ReadQuoted(bool interpolates, bool splits = false)
    {
        var start = _at;
        var open = _text[_at++];
        var close = open switch
        {
            '(' => ')',
            '[' => ']',
            '{' => '}',
            '<' => '>',
            _ => open,
        };
        List<List<TokenPart>> words =
        [
            [],
        ];
        var text = new StringBuilder();
        void EndText()
        {
            if (text.Length > 0)
            {
                words[^1].Add(new(text.ToString()));
                text.Clear();
            }
        }

        for (var depth = 1; _at < _text.Length; )
        {
            var c = _text[_at++];
            if (c == close)
            {
                depth--;
            }
            else if (c == open)
            {
                depth++;
            }

            if (depth == 0)
            {
                EndText();
                return splits ? words.FindAll(word => word.Count > 0) : words;
            }

            if (c == '\\' && _at < _text.Length)
            {
                var next = Peek();
                var quotesNext = next == open || next == close || next == '\\' || (splits && char.IsWhiteSpace(next));
                if (quotesNext)
                {
                    text.Append(_text[_at++]);
                }
                else
                {
                    text.Append(interpolates ? ReadEscape() : "\\");
                }
            }
            else if (interpolates && c == '#' && Peek() == '{')
            {
                EndText();
                words[^1].Add(new("", ReadTokens(interpolationStart: _at++ - 1)));
            }
            else if (interpolates && c == '#' && Peek() is '@' or '$' && IsNameStart(Peek(1)))
            {
                text.Append(UnknownCharacter);
            }
            else if (splits && char.IsWhiteSpace(c))
            {
                EndText();
                words.Add([]);
            }
            else
            {
                text.Append(c);
            }
        }

        throw input.SyntaxError(start, $"This {open} is never closed. Add the closing {close}.");
    }

    private string ReadEscape()
    {
        var escape = NumericEscape.Match(_text, _at);
        var isNumeric = int.TryParse(escape.Groups["code"].ValueSpan, NumberStyles.HexNumber, null, out var code);
        if (isNumeric && Rune.TryCreate(code, out var rune))
        {
            _at += escape.Length;
            return rune.ToString();
        }

        return _text[_at++] switch
        {
            'n' => "\n",
            't' => "\t",
            'r' => "\r",
            's' => " ",
            'a' or 'b' or 'c' or 'C' or 'e' or 'f' or 'M' or 'u' or 'v' or 'x' or (>= '0' and <= '7') =>
                UnknownCharacter.ToString(),
            '\n' => "",
            var other => other.ToString(),
        };
    }

    /// <summary>Returns the body, or null if it holds escapes or interpolation.</summary>
    private string? ReadHeredoc(Match opening)
    {
        var start = _at;
        var indentation = opening.Groups[1].Value;
        var name = opening.Groups[3].Value;
        _at += opening.Length;
        List<string> lines = [];
        var at = _afterHeredocs > _at ? _afterHeredocs : EndOfLine(_at) + 1;
        for (; at < _text.Length; at = EndOfLine(at) + 1)
        {
            var line = _text[at..EndOfLine(at)];
            if ((indentation == "" ? line.TrimEnd() : line.Trim()) != name)
            {
                lines.Add(line);
                continue;
            }

            Heredocs.Add((start, EndOfLine(at)));
            _afterHeredocs = Math.Min(EndOfLine(at) + 1, _text.Length);
            var body = string.Concat((indentation == "~" ? Lines.Dedent(lines) : lines).Select(text => text + "\n"));
            var isRaw = opening.Groups[2].Value == "'";
            var isPlain = !body.Contains("#{", StringComparison.Ordinal) && !body.Contains('\\');
            return isRaw || isPlain ? body : null;
        }

        throw input.SyntaxError(start, $"This here-document is never closed. Add a line with {name}.");
    }
}
