namespace Charter.Language.Syntax;

internal enum TokenKind
{
    Word,
    String,
    Number,
    Symbol,
    End,
}

/// <summary>A word, literal or symbol. The text of a string is its value, without quotes and escapes.</summary>
internal readonly record struct Token(TokenKind Kind, string Text, int Start, int Length, bool StartsLine)
{
    /// <summary>Where a colon stands before it. That is an error, unless the parser takes it for a type's.</summary>
    public int? Colon { get; init; }

    /// <summary>Whether this is the given keyword or symbol. A quoted string never is.</summary>
    public bool Is(string text) => Kind is TokenKind.Word or TokenKind.Symbol && Text == text;

    public override string ToString() =>
        Kind switch
        {
            TokenKind.End => "the end of the file",
            TokenKind.String => "a string",
            _ => $"'{Text}'",
        };
}
