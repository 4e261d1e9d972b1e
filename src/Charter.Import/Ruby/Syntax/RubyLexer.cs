namespace Charter.Import.Ruby;

/// <summary>Cuts Ruby into tokens, and sets its comments aside.</summary>
internal sealed partial class RubyLexer(InputText input)
{
    private static readonly HashSet<string> Keywords =
    [
        "alias",
        "and",
        "begin",
        "break",
        "case",
        "class",
        "def",
        "do",
        "else",
        "elsif",
        "end",
        "ensure",
        "false",
        "for",
        "if",
        "in",
        "module",
        "next",
        "nil",
        "not",
        "or",
        "rescue",
        "return",
        "self",
        "then",
        "true",
        "unless",
        "until",
        "when",
        "while",
    ];

    // Longer signs come before those that they start with.
    private static readonly string[] Signs =
    [
        "<=>",
        "===",
        "...",
        "||=",
        "&&=",
        "<<=",
        ">>=",
        "**=",
        "%=",
        "^=",
        "**",
        "==",
        "!=",
        "=~",
        "!~",
        "<=",
        ">=",
        "&&",
        "||",
        "<<",
        ">>",
        "=>",
        "->",
        "::",
        "..",
        "&.",
        "+=",
        "-=",
        "*=",
        "/=",
        "|=",
        "&=",
        "+",
        "-",
        "*",
        "/",
        "%",
        "<",
        ">",
        "=",
        "!",
        "&",
        "|",
        "^",
        "~",
        "?",
        ":",
        ".",
        ",",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
    ];

    private readonly string _text = input.Text;
    private int _at;
    private int _depth;

    // Where reading resumes after this line, when here-documents follow it.
    private int _afterHeredocs;

    public List<Comment> Comments { get; } = [];

    /// <summary>Where each here-document is opened, and where its body ends.</summary>
    public List<(int Start, int End)> Heredocs { get; } = [];

    public List<RubyToken> Read() => ReadTokens(interpolationStart: null);

    private static bool IsNameStart(char c) => char.IsAsciiLetter(c) || c == '_' || (c > 127 && char.IsLetter(c));

    private static bool IsNamePart(char c) => Language.Syntax.Lexer.ContinuesWord(c);

    private char Peek(int ahead = 0) => _at + ahead < _text.Length ? _text[_at + ahead] : '\0';

    private bool Sees(string text) => _text.AsSpan(_at).StartsWith(text, StringComparison.Ordinal);

    private int EndOfLine(int from) => _text.IndexOf('\n', from) is >= 0 and var end ? end : _text.Length;

    private List<RubyToken> ReadTokens(int? interpolationStart)
    {
        input.CheckNesting(++_depth, _at);
        List<RubyToken> tokens = [];
        var braces = 0;
        while (SkipBlanks() is var spaced && _at < _text.Length)
        {
            var token = ReadToken(tokens.Count > 0 ? tokens[^1] : null, spaced);
            braces += token.Opens("{", "}");
            if (braces < 0 && interpolationStart is not null)
            {
                _depth--;
                return [.. tokens, token with { Kind = RubyTokenKind.End }];
            }

            // A line that starts with a dot continues the one before it.
            while ((token.Is(".") || token.Is("&.")) && tokens is [.., { Kind: RubyTokenKind.Newline, Text: "\n" }])
            {
                tokens.RemoveAt(tokens.Count - 1);
            }

            if (token.Kind != RubyTokenKind.Newline || tokens is not [.., { Kind: RubyTokenKind.Newline }])
            {
                tokens.Add(token);
            }
        }

        return interpolationStart is { } start
            ? throw input.SyntaxError(start, "This '#{' is never closed. Add '}'.")
            : [.. tokens, new(RubyTokenKind.End, "", _text.Length, _text.Length, true)];
    }

    private bool SkipBlanks()
    {
        var start = _at;
        while (_at < _text.Length)
        {
            var startsLine = _at == 0 || _text[_at - 1] == '\n';
            if (startsLine && Sees("=begin"))
            {
                ReadBlockComment();
            }
            else if (startsLine && Sees("__END__") && EndOfLine(_at) == _at + 7)
            {
                _at = _text.Length;
            }
            else if (Peek() == '#')
            {
                var end = EndOfLine(_at);
                Comments.Add(new(_at, end, _text[(_at + 1)..end]));
                _at = end;
            }
            else if (Peek() == '\\' && Peek(1) == '\n')
            {
                _at += 2;
            }
            else if (Peek() != '\n' && char.IsWhiteSpace(Peek()))
            {
                _at++;
            }
            else
            {
                break;
            }
        }

        return _at > start;
    }

    private void ReadBlockComment()
    {
        var close = _text.IndexOf("\n=end", _at, StringComparison.Ordinal);
        if (close < 0)
        {
            throw input.SyntaxError(_at, "This '=begin' is never closed. Add '=end' at the start of a line.");
        }

        var end = EndOfLine(close + 1);
        var body = (_text[(_at + 6)..close] + "\n" + _text[(close + 5)..end]).Trim(' ').Trim('\n');
        Comments.Add(new(_at, end, " " + body.Replace("\n", "\n ", StringComparison.Ordinal)));
        _at = end;
    }

    private RubyToken ReadToken(RubyToken? previous, bool spaced)
    {
        var start = _at;
        var c = Peek();
        if (c is '\n' or ';')
        {
            _at = c == '\n' ? Math.Max(_at + 1, _afterHeredocs) : _at + 1;
            return new(RubyTokenKind.Newline, c.ToString(), start, start + 1, spaced);
        }

        if (IsNameStart(c))
        {
            return ReadWord(previous, spaced);
        }

        if (char.IsAsciiDigit(c))
        {
            return ReadNumber(spaced);
        }

        if (c is '@' or '$')
        {
            _at = Math.Min(_at + 2, _text.Length);
            SkipName();
            return new(RubyTokenKind.Opaque, _text[start.._at], start, _at, spaced);
        }

        if (ReadLiteral(previous, spaced) is { } literal)
        {
            return literal;
        }

        var sign = Array.Find(Signs, Sees)
            ?? throw input.SyntaxError(
                start,
                c is '‘' or '’' or '“' or '”'
                    ? "Ruby has no curly quotes. Write ' or \"."
                    : $"The character U+{CodePointAt(start):X4} has no meaning here. Remove it."
            );
        _at += sign.Length;
        return new(RubyTokenKind.Punctuation, sign, start, _at, spaced);
    }

    private int CodePointAt(int at) => char.IsSurrogatePair(_text, at) ? char.ConvertToUtf32(_text, at) : _text[at];

    private void SkipName()
    {
        while (IsNamePart(Peek()))
        {
            _at++;
        }
    }

    private void SkipMethodName()
    {
        SkipName();
        if (Peek() is '?' or '!' && (Peek(1) != '=' || Peek(2) is '>' or '=' or '~'))
        {
            _at++;
        }
    }

    private RubyToken ReadWord(RubyToken? previous, bool spaced)
    {
        var start = _at;
        SkipMethodName();
        var word = _text[start.._at];
        var isMember = previous is not null && (previous.Is(".") || previous.Is("&.") || previous.Is("def"));
        if (!isMember && Peek() == ':' && Peek(1) != ':' && previous?.Is("?") != true)
        {
            return new(RubyTokenKind.Label, word, start, ++_at, spaced) { Words = OneWord(word) };
        }

        if (!isMember && Keywords.Contains(word))
        {
            return new(RubyTokenKind.Keyword, word, start, _at, spaced);
        }

        var kind = char.IsUpper(word[0]) ? RubyTokenKind.Constant : RubyTokenKind.Identifier;
        return new(kind, word, start, _at, spaced);
    }

    private RubyToken ReadNumber(bool spaced)
    {
        var start = _at;
        SkipName();
        if (Peek() == '.' && char.IsAsciiDigit(Peek(1)))
        {
            _at++;
            SkipName();
        }

        // Octal, hexadecimal and exponent forms are left to the reader of the output.
        var digits = _text[start.._at].Replace("_", "", StringComparison.Ordinal);
        var isDecimal = digits.All(c => char.IsAsciiDigit(c) || c == '.') && digits is not ['0', not '.', ..];
        return new(isDecimal ? RubyTokenKind.Number : RubyTokenKind.Opaque, digits, start, _at, spaced);
    }
}
