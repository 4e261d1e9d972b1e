namespace Charter.Import.Output;

/// <summary>
/// Breaks a long line of a policy where a person would: before a keyword or after a comma, outside brackets if it can.
/// </summary>
internal static class LineBreaker
{
    private const int Width = 120;

    // The best place to break comes first.
    private static readonly string[] Keywords = [" if ", " or ", " and "];

    public static List<string> Break(string line, int indent)
    {
        var places = PlacesToBreak(line);
        List<string> pieces = [];
        var start = 0;
        var next = 0;
        while (line.Length - start + indent > Width && next < places.Count)
        {
            // The first place is taken even if it is past the width.
            var best = next;
            for (var index = next + 1; index < places.Count && places[index].At - start + indent < Width; index++)
            {
                if (places[index].Cost <= places[best].Cost)
                {
                    best = index;
                }
            }

            pieces.Add(line[start..places[best].At]);
            start = places[best].At + 1;
            next = best + 1;
        }

        return [.. pieces, line[start..]];
    }

    private static List<(int At, int Cost)> PlacesToBreak(string line)
    {
        List<(int At, int Cost)> places = [];
        var depth = 0;
        var inString = false;
        for (var at = 0; at < line.Length; at++)
        {
            switch (line[at])
            {
                case '\\' when inString:
                    at++;
                    break;
                case '"':
                    inString = !inString;
                    break;
                case '(' or '[' when !inString:
                    depth++;
                    break;
                case ')' or ']' when !inString:
                    depth--;
                    break;
                case ' ' when !inString && at > 0 && RankAt(line, at) is { } rank:
                    places.Add((at, (depth * 10) + rank));
                    break;
            }
        }

        return places;
    }

    private static int? RankAt(string line, int at)
    {
        var index = Array.FindIndex(Keywords, keyword => line.AsSpan(at).StartsWith(keyword, StringComparison.Ordinal));
        if (index >= 0)
        {
            return index;
        }

        return line[at - 1] == ',' ? Keywords.Length : null;
    }
}
