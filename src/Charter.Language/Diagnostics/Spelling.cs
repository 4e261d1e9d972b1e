namespace Charter.Language.Diagnostics;

/// <summary>Finds the name that a misspelt one was meant to be.</summary>
internal static class Spelling
{
    private const int LongestName = 64;
    private const int MostCandidates = 2_000;

    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestName)
        {
            return null;
        }

        var wanted = Fold(name);
        string? nearest = null;
        string? similar = null;
        var best = Math.Max(1, wanted.Length / 3) + 1;
        var considered = candidates.Where(c => c.Length <= LongestName && c != name).Take(MostCandidates);
        foreach (var candidate in considered.OrderBy(c => c, StringComparer.Ordinal))
        {
            var folded = Fold(candidate);
            var distance = Math.Abs(folded.Length - wanted.Length) < best ? Distance(wanted, folded) : best;
            if (distance < best)
            {
                nearest = candidate;
                best = distance;
            }

            // A renamed member often keeps its old name inside the new one: Published, IsPublished.
            if (Math.Min(wanted.Length, folded.Length) >= 4 && (folded.Contains(wanted) || wanted.Contains(folded)))
            {
                similar ??= candidate;
            }
        }

        return nearest ?? similar;
    }

    private static string Fold(string name) => name.Replace("_", "").ToUpperInvariant();

    /// <summary>Edit distance in which swapping two neighbours is one edit.</summary>
    private static int Distance(string a, string b)
    {
        var older = new int[b.Length + 1];
        var previous = Enumerable.Range(0, b.Length + 1).ToArray();
        var row = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                row[j] = Math.Min(
                    Math.Min(previous[j], row[j - 1]) + 1,
                    previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
                }
            }

            (older, previous, row) = (previous, row, older);
        }

        return previous[b.Length];
    }
}
