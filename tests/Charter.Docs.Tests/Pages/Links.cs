namespace Charter.Docs.Tests.Pages;

/// <summary>Follows a page's relative links.</summary>
internal static class Links
{
    public static IEnumerable<string> Faults(Page page) =>
        page
            .Links.Where(link => !link.Contains(':', StringComparison.Ordinal) && !Resolves(page, link))
            .Select(link => $"{page.Name}: the link '{link}' leads nowhere.");

    private static bool Resolves(Page page, string link)
    {
        var parts = Uri.UnescapeDataString(link).Split('#', 2);
        if (parts[0].Length == 0)
        {
            return parts is [_, var own] && page.Anchors.Contains(own);
        }

        // A package's README is shown without the files around it.
        var target = Path.GetFullPath(Path.Combine(Manual.Root, Path.GetDirectoryName(page.Name)!, parts[0]));
        return !page.Name.StartsWith("src/", StringComparison.Ordinal)
            && target.StartsWith(Manual.Root, StringComparison.Ordinal)
            && (
                parts is [_, var anchor]
                    ? File.Exists(target) && Manual.Read(target).Anchors.Contains(anchor)
                    : Path.Exists(target)
            );
    }
}
