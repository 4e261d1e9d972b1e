using System.Collections.Concurrent;
using Charter.Language.Syntax;
using Humanizer;

namespace Charter.Import;

/// <summary>Turns Ruby's names into those of C#, and tells singular from plural.</summary>
internal static class Inflection
{
    // Singular in form, but as the name of an association they stand for many.
    private static readonly HashSet<string> Collectives =
    [
        "staff",
        "crew",
        "personnel",
        "faculty",
        "history",
        "following",
        "feedback",
        "data",
        "all",
    ];

    private static readonly HashSet<string> SelfReferences =
    [
        "parent",
        "child",
        "ancestor",
        "descendant",
        "predecessor",
        "successor",
        "original",
    ];

    // A cache, which starts with the words that the library reads otherwise than an app would mean them.
    private static readonly ConcurrentDictionary<(string Word, bool Plural), string> Forms = new()
    {
        [("taxes", false)] = "tax",
        [("leaves", false)] = "leave",
        [("sms", false)] = "sms",
        [("data", false)] = "data",
    };

    public static string Singular(string name) => WithLastWord(name, plural: false);

    public static string Plural(string name) => WithLastWord(name, plural: true);

    public static bool IsPlural(string name) => Singular(name) != name;

    /// <summary>Whether an association of this name is surely one record and not a collection.</summary>
    public static bool NamesOne(string name) =>
        name.Split('_').All(word => !IsPlural(word) && !Collectives.Contains(word)) && Plural(name) != name;

    /// <summary>Whether an association of this name usually leads to records of its owner's own type.</summary>
    public static bool NamesOwnType(string name) =>
        name.Split('_').Any(word => SelfReferences.Contains(Singular(word)));

    /// <summary>
    /// <c>created_by</c> and <c>CREATED_BY</c> give <c>CreatedBy</c>; <c>pending?</c> gives <c>Pending</c>.
    /// </summary>
    public static string Pascal(string name)
    {
        var words = string.Concat(name.Select(c => c != '_' && Lexer.ContinuesWord(c) ? c : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var isUpperCase = !name.Any(char.IsLower);
        return string.Concat(
            words.Select(word =>
                char.ToUpperInvariant(word[0]) + (isUpperCase ? word[1..].ToLowerInvariant() : word[1..])
            )
        );
    }

    /// <summary>The member that a Ruby method stands for, or null if no member can have such a name.</summary>
    public static string? Member(string method) =>
        method.TrimEnd('?').All(Lexer.ContinuesWord) && Pascal(method) is [var first, ..] name && char.IsLetter(first)
            ? name
            : null;

    private static string WithLastWord(string name, bool plural)
    {
        var start = name.LastIndexOf('_') + 1;
        if (name.Length - start is < 2 or > 40)
        {
            return name;
        }

        return name[..start] + Forms.GetOrAdd((name[start..], plural), Inflect);
    }

    private static string Inflect((string Word, bool Plural) form) =>
        form.Plural
            ? form.Word.Pluralize(inputIsKnownToBeSingular: false)
            : form.Word.Singularize(inputIsKnownToBePlural: false);
}
