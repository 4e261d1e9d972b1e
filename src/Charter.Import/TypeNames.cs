using Charter.Language.Syntax;

namespace Charter.Import;

/// <summary>The type that stands for each context or resource of the input.</summary>
internal sealed class TypeNames
{
    private readonly Dictionary<string, string> _types = [];

    /// <param name="contexts">Each context with the place where it first appears.</param>
    /// <param name="overrides">The types that were given with <c>--type</c>.</param>
    /// <param name="singularize">Whether contexts are plural, as in declarative_authorization.</param>
    /// <param name="report">Takes the warnings.</param>
    public TypeNames(
        IEnumerable<SourceName> contexts,
        IReadOnlyDictionary<string, string> overrides,
        bool singularize,
        ImportReport report
    )
    {
        var all = contexts.DistinctBy(context => context.Name).ToList();
        HashSet<string> taken = [];

        // Of :posts and :post, the plural is the one that the gem uses for a record, so it gets the type.
        foreach (var (name, place) in all.OrderBy(context => singularize && !Inflection.IsPlural(context.Name)))
        {
            if (overrides.TryGetValue(name, out var given))
            {
                _types[name] = given;
                continue;
            }

            var wanted = Inflection.Pascal(singularize ? Inflection.Singular(name) : name) is { Length: > 0 } pascal
                ? pascal
                : "Unnamed";
            var type = wanted;
            for (var attempt = 1; !taken.Add(Names.Key(type)); attempt++)
            {
                type = $"{wanted}Context{(attempt == 1 ? "" : taken.Count + attempt)}";
            }

            _types[name] = type;
            if (type != wanted)
            {
                report.Warn(
                    ImportCode.Renamed,
                    place,
                    $"The gem keeps '{name}' apart from another context that also becomes {wanted}, "
                        + $"so it is written as {type}. To merge them, pass --type {name}={wanted}."
                );
            }
        }

        Unused = [.. overrides.Keys.Where(name => !_types.ContainsKey(name))];
    }

    /// <summary>The contexts that were given with <c>--type</c> but are not in the input.</summary>
    public IReadOnlyList<string> Unused { get; }

    public IEnumerable<string> Contexts => _types.Keys;

    /// <summary>The type as a policy spells it.</summary>
    public string this[string context] => string.Join('.', _types[context].Split('.').Select(Names.Quote));

    /// <summary>The type that an association leads to. Without the models, its name is all there is to go by.</summary>
    public string OfAssociation(string name)
    {
        var context = Inflection.Plural(name);
        return Has(context) ? this[context] : Names.Quote(Inflection.Pascal(Inflection.Singular(name)));
    }

    public bool Has(string context) => _types.ContainsKey(context);
}
