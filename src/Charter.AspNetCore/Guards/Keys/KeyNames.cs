using System.Text.RegularExpressions;

namespace Charter.Guards;

/// <summary>What the key of a record is usually called.</summary>
internal static partial class KeyNames
{
    public static bool Same(string? left, string? right) =>
        string.Equals(left, right, StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Whether <paramref name="key"/> is <paramref name="thing"/>, its id or its ids. So is <c>form.Target.Id</c> for
    /// <c>target</c>.
    /// </summary>
    public static bool IsFor(string key, string thing)
    {
        var name = key.Contains('.') ? LastWordOf(key) : key;
        return Same(name, thing)
            || Same(name, thing + "Id")
            || Same(name, thing + "Ids")
            || Same(name, thing.TrimEnd('s') + "Ids");
    }

    public static bool IsBare(string key) => Same(key, "id") || Same(key, "ids");

    public static bool IsDefault(string key, Type type) =>
        IsBare(key) || Same(key, type.Name + "Id") || Same(key, type.Name + "Ids");

    /// <summary>
    /// Whether its last word is <c>id</c> or <c>ids</c>, as in <c>docId</c> and <c>X-Doc-Id</c> but not <c>paid</c>.
    /// </summary>
    public static bool EndsInId(string name) => IdAtEnd().IsMatch(name);

    /// <summary>
    /// What a key is the key of: <c>otherTicket</c> for <c>otherTicketId</c> and <c>otherTicketSlug</c>.
    /// </summary>
    public static string StemOf(string name) => KeyWordAtEnd().Replace(name, "");

    /// <summary>A path as the app may write it, <c>items[].id</c>, in the form of <see cref="Input.Path"/>.</summary>
    public static string PathIn(string key) => key.Replace("[]", "", StringComparison.Ordinal);

    private static string LastWordOf(string path)
    {
        var steps = path.Split('.');
        return IsBare(steps[^1]) ? steps[^2] : steps[^1];
    }

    [GeneratedRegex("((^|[-_])(?i:id)|Id|(?<![A-Z])ID)s?$")]
    private static partial Regex IdAtEnd();

    [GeneratedRegex(
        "[-_]?(uuid|guid|id|key|slug|code|number)s?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex KeyWordAtEnd();
}
