using System.Text;
using System.Text.RegularExpressions;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;

namespace Charter.Import;

/// <summary>Reads a file in the encoding that a comment at its top declares, as Ruby does.</summary>
internal static partial class SourceEncoding
{
    // The comment is the first line, or follows a #! line. Emacs adds the kind of line end to the name.
    [GeneratedRegex(
        @"\A(#![^\r\n]*\r?\n)?[ \t]*#[^\r\n]*?coding[ \t]*[:=][ \t]*"
            + @"(?<name>[\w.-]+?)(-unix|-dos|-mac)?(-\*-)?(?![\w.-])",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Declaration { get; }

    [GeneratedRegex(@"\A(cp|ibm)(?<number>\d{3,4})\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex CodePage { get; }

    /// <summary>Reads a file, or reports why it cannot be read and returns null.</summary>
    public static SourceFile? Read(string path, DiagnosticBag diagnostics)
    {
        if (BytesOf(path) is not { } bytes)
        {
            return SourceReader.Read(path, diagnostics);
        }

        // A byte-order mark keeps the comment from matching: it tells how the file was last saved.
        var name = Declaration
            .Match(Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, 1024)))
            .Groups["name"]
            .Value;
        if (
            name.ToUpperInvariant()
            is ""
                or "UTF-8"
                or "UTF8"
                or "CP65001"
                or "US-ASCII"
                or "ASCII"
                or "ASCII-8BIT"
                or "BINARY"
        )
        {
            return SourceReader.Decode(path, bytes, diagnostics);
        }

        if (Find(name) is { } encoding)
        {
            return Decode(path, bytes, encoding, name, diagnostics);
        }

        if (Ascii.IsValid(bytes))
        {
            return SourceReader.Decode(path, bytes, diagnostics);
        }

        diagnostics.Error(
            Codes.Encoding,
            Location.StartOf(path),
            $"The file declares the encoding '{name}', which the import cannot read.",
            "Save it as UTF-8, and remove that comment."
        );
        return null;
    }

    /// <summary>Null for a file that cannot be read or is too large, which the ordinary reader reports.</summary>
    private static byte[]? BytesOf(string path)
    {
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            var file = File.ResolveLinkTarget(path, returnFinalTarget: true) as FileInfo ?? new FileInfo(path);
            return file.Length is > 0 and <= Limits.FileBytes ? File.ReadAllBytes(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static Encoding? Find(string rubyName)
    {
        var name = rubyName.ToUpperInvariant() switch
        {
            "WINDOWS-31J" or "SJIS" => "shift_jis",
            "EUCJP" => "euc-jp",
            "EUCKR" => "euc-kr",
            "EUCCN" => "gb2312",
            "MACROMAN" => "macintosh",
            "LATIN-1" => "iso-8859-1",
            var other => other.Replace("ISO8859", "ISO-8859", StringComparison.Ordinal),
        };
        if (name.Equals("iso-8859-1", StringComparison.OrdinalIgnoreCase) || name == "LATIN1")
        {
            return Encoding.Latin1;
        }

        var provider = CodePagesEncodingProvider.Instance;
        return int.TryParse(CodePage.Match(name).Groups["number"].ValueSpan, out var number)
            ? provider.GetEncoding(number)
            : provider.GetEncoding(name);
    }

    private static SourceFile? Decode(
        string path,
        byte[] bytes,
        Encoding encoding,
        string name,
        DiagnosticBag diagnostics
    )
    {
        var marking = (Encoding)encoding.Clone();
        marking.DecoderFallback = new DecoderReplacementFallback("\uFFFD");
        var text = marking.GetString(bytes);
        var wrong = text.AsSpan().IndexOfAny('\uFFFD', '\0');
        if (wrong < 0)
        {
            return new(path, text);
        }

        diagnostics.Error(
            Codes.Encoding,
            new Location(new SourceFile(path, text[..wrong]), wrong, 0),
            $"From here on the file is not valid {name}, the encoding that it declares.",
            "Correct the comment at its top."
        );
        return null;
    }
}
