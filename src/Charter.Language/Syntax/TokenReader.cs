using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>
/// The parsers' view of the tokens: three of look-ahead, and errors that unwind to the next statement.
/// </summary>
internal sealed class TokenReader
{
    private readonly SourceFile _file;
    private readonly Lexer _lexer;
    private Token _previous;

    public TokenReader(SourceFile file, DiagnosticBag diagnostics)
    {
        _file = file;
        _lexer = new Lexer(file, diagnostics);
        Diagnostics = diagnostics;
        Current = _lexer.Next();
        Second = _lexer.Next();
        Third = _lexer.Next();
    }

    public DiagnosticBag Diagnostics { get; }

    public Token Current { get; private set; }

    public Token Second { get; private set; }

    public Token Third { get; private set; }

    public bool AtEnd => Current.Kind == TokenKind.End;

    public bool AtRule => Current.Is("allow") || Current.Is("deny");

    public bool AtBlock =>
        (Current.Is("role") || Current.Is("resource"))
        && (Second.Kind is TokenKind.Word or TokenKind.String || Second.Is("*"))
        && (Third.Is("{") || Third.Is(",") || Third.Is("."));

    /// <summary>
    /// Whether a rule, a relation or a block starts here, so that a condition left unfinished cannot swallow it.
    /// </summary>
    public bool AtStatement => AtRule || AtBlock || AtRelation;

    // In `relation and (…)`, the first word names a relation.
    private bool AtRelation =>
        Current.Is("relation")
        && Second.Kind == TokenKind.Word
        && (Third.Is("=") || (Third.Is("(") && Second.Text is not ("and" or "or" or "then")));

    public Location Here => new(_file, Current.Start, Current.Length);

    public Location From(Location start) =>
        start with
        {
            Length = Math.Max(0, _previous.Start + _previous.Length - start.Start),
        };

    public NameSyntax Take()
    {
        var taken = new NameSyntax(Current.Text, Here);
        Skip();
        return taken;
    }

    public void Skip()
    {
        _lexer.ReportColon(Current.Colon);
        _previous = Current;
        Current = Second;
        Second = Third;
        Third = _lexer.Next();
    }

    public bool Accept(string text)
    {
        var found = Current.Is(text);
        if (found)
        {
            Skip();
        }

        return found;
    }

    /// <summary>
    /// Accepts another language's spelling of <paramref name="right"/>, with an error that shows ours.
    /// </summary>
    public bool AcceptMisspelt(string wrong, string right)
    {
        if (Current.Is(wrong))
        {
            Diagnostics.Error(Codes.Spelling, Here, $"'{wrong}' is not how a policy spells this.", $"Write '{right}'.");
        }

        return Accept(wrong);
    }

    public bool AcceptColon()
    {
        var found = Current.Colon is not null;
        Current = Current with { Colon = null };
        return found;
    }

    /// <summary>Reads a name that may have dots, after its first part.</summary>
    public NameSyntax Dotted(NameSyntax first, Func<NameSyntax> next)
    {
        List<string> parts = [first.Text];
        while (Accept("."))
        {
            parts.Add(next().Text);
        }

        return parts.Count == 1 ? first : new NameSyntax(string.Join(".", parts), From(first.Location));
    }

    public NameSyntax TypeName()
    {
        NameSyntax Word() =>
            Current.Kind == TokenKind.Word && !AtStatement
                ? Take()
                : throw Expected("a type", "Name a type, such as 'Payment'.");

        return Dotted(Word(), Word);
    }

    public void Expect(string text, string suggestion)
    {
        if (!Accept(text))
        {
            throw Expected($"'{text}'", suggestion);
        }
    }

    public SyntaxException Expected(string what, string suggestion)
    {
        // What is missing at the end of a line is missing there, not at the start of the next statement.
        var endOfLine = Current.StartsLine && _previous.Length > 0 && (AtEnd || AtStatement || Current.Is("}"));
        return Fail(
            Codes.Syntax,
            endOfLine ? new Location(_file, _previous.Start + _previous.Length, 0) : Here,
            $"Expected {what}, but found {Current}.",
            suggestion
        );
    }

    public SyntaxException Fail(string code, Location location, string message, string suggestion)
    {
        Diagnostics.Error(code, location, message, suggestion);
        return new SyntaxException();
    }

    /// <summary>Unwinds a statement whose error has been reported.</summary>
    internal sealed class SyntaxException : Exception;
}
