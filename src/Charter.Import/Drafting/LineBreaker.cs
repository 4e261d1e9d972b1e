namespace Charter.Import.Drafting;

/// <summary>Breaks a long line of a policy where a person would: before a keyword or after a comma, outside brackets if it can.</summary>
internal static class LineBreaker
{
    private const int Width = 120;

    // The best place to break comes first.
    private static readonly string[] Keywords = [" if ", " or ", " and "];

    public static List<string> Break(string line, int indent)
    {
        List<string> pieces = [];
        var (start, depth, inString) = (0, 0, false);
        (int At, int Depth, int Cost)? best = null;
        for (var at = 0; at < line.Length; at++)
        {
            if (at - start + indent >= Width && best is { At: var cut, Depth: var depthAtCut })
            {
                pieces.Add(line[start..cut]);
                (start, at, depth, inString, best) = (cut + 1, cut, depthAtCut, false, null);
            }

            var c = line[at];
            if (inString)
            {
                at += c == '\\' ? 1 : 0;
                inString = c != '"';
                continue;
            }

            inString = c == '"';
            depth +=
                c is '(' or '[' ? 1
                : c is ')' or ']' ? -1
                : 0;
            if (
                c == ' '
                && at > start
                && RankAt(line, at) is { } rank
                && (depth * 10) + rank is var cost
                && !(cost > best?.Cost)
            )
            {
                best = (at, depth, cost);
            }
        }

        return [.. pieces, line[start..]];
    }

    private static int? RankAt(string line, int at) =>
        Array.FindIndex(Keywords, keyword => line.AsSpan(at).StartsWith(keyword, StringComparison.Ordinal))
            is >= 0
                and var index
            ? index
        : line[at - 1] == ',' ? Keywords.Length
        : null;
}
