namespace Charter.Import.Ruby;

internal enum RubyTokenKind
{
    Identifier,
    Constant,
    Keyword,
    Label,
    Symbol,
    String,
    Words,
    Symbols,
    Number,

    /// <summary>A value that the importer never looks into: a regular expression, a global, a shell command.</summary>
    Opaque,
    Punctuation,
    Newline,
    End,
}

/// <summary>A piece of a string or symbol: plain text, or the tokens between <c>#{</c> and <c>}</c>.</summary>
internal sealed record TokenPart(string Text, List<RubyToken>? Code = null);

internal sealed record RubyToken(RubyTokenKind Kind, string Text, int Start, int End, bool SpaceBefore)
{
    /// <summary>One entry for a string, symbol or label; one for each word of <c>%w</c> and <c>%i</c>.</summary>
    public IReadOnlyList<List<TokenPart>> Words { get; init; } = [];

    /// <summary>Whether this is the given keyword or punctuation.</summary>
    public bool Is(string text) => Kind is RubyTokenKind.Keyword or RubyTokenKind.Punctuation && Text == text;

    /// <summary>How many brackets of this kind the token opens: 1, -1 or 0.</summary>
    public int Opens(string open, string close)
    {
        if (Is(open))
        {
            return 1;
        }

        return Is(close) ? -1 : 0;
    }
}
