using System.Text.RegularExpressions;
using Charter.Language.Text;
using static Charter.Explorer.Rendering.Html;

namespace Charter.Explorer.Rendering;

/// <summary>Shows the policy's text.</summary>
internal static partial class Code
{
    public const int LinesPerPage = 1_000;

    private const int LongestLine = 2_000;
    private const int MostQuotedLines = 30;
    private const string Keywords =
        "allow|deny|role|resource|relation|privilege|context|includes|using|default|title|description|everything"
        + "|on|if|then|and|or|not|in|of|can|user|this|signed_in";

    public static IEnumerable<Html> Coloured(string text)
    {
        var at = 0;
        foreach (Match token in Tokens().Matches(text))
        {
            var kind = token.Value switch
            {
                ['#', ..] => "comment",
                ['"', ..] => "string",
                "allow" or "deny" => token.Value,
                _ => "keyword",
            };
            yield return Of($"""{text[at..token.Index]}<span class="{kind}">{token.Value}</span>""");
            at = token.Index + token.Length;
        }

        yield return Of($"{text[at..]}");
    }

    /// <summary>The lines of a file from the one at an offset, with their numbers.</summary>
    public static IEnumerable<(int Number, string Text)> LinesOf(SourceFile file, int offset = 0)
    {
        while (offset < file.Text.Length)
        {
            var (start, end) = file.LineAround(offset);
            yield return (file.PositionOf(start).Line, file.Text[start..end]);
            offset = end + (file.Text.AsSpan(end).StartsWith("\r\n") ? 2 : 1);
        }
    }

    public static Html Listing(IEnumerable<(int Number, string Text)> lines, bool hasAnchors) =>
        Of($"""<div class="listing">{lines.Select(line => Line(line.Number, line.Text, hasAnchors))}</div>""");

    /// <summary>The lines that a place covers.</summary>
    public static Html Quote(Location place)
    {
        var last = place.File.PositionOf(place.Start + Math.Max(0, place.Length - 1)).Line;
        var lines = LinesOf(place.File, place.Start).TakeWhile(line => line.Number <= last).Take(MostQuotedLines);
        return Listing(last - place.Line < MostQuotedLines ? lines : lines.Append((last, "…")), hasAnchors: false);
    }

    /// <summary>
    /// A place as a link into the source. One in C#, or in a policy that has been replaced, is plain text.
    /// </summary>
    public static Html Link(ExplorerRequest request, Location place)
    {
        var text = Of($"{request.Short(place.File.Path)}:{place.Line}");
        var file = request
            .Model.Sources.Index()
            .Where(source => source.Item == place.File)
            .Select(source => (int?)source.Index)
            .FirstOrDefault();
        if (file is null)
        {
            return Of($"""<span class="place">{text}</span>""");
        }

        var url = request.Url("source", ("file", file), ("page", ((place.Line - 1) / LinesPerPage) + 1));
        return Of($"""<a class="place" href="{url}#L{place.Line}">{text}</a>""");
    }

    private static Html Line(int number, string text, bool hasAnchor)
    {
        var anchor = hasAnchor ? Of($" id=\"L{number}\"") : null;
        var code = Coloured(Parts.Clip(text, LongestLine));
        return Of($"""<div{anchor}><span class="number">{number}</span><code>{code}</code></div>""");
    }

    [GeneratedRegex($"""#.*|"(?:[^"\\]|\\.)*"?|(?<![\w.])(?:{Keywords})\b""")]
    private static partial Regex Tokens();
}
