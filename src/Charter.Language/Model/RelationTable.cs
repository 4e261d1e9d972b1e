using Charter.Language.Types;

namespace Charter.Language.Model;

/// <summary>The relations of a policy by name, and which of them holds for a type.</summary>
internal sealed class RelationTable
{
    private readonly Dictionary<string, Dictionary<TypeSymbol, Relation>> _byName = new(StringComparer.Ordinal);

    public IEnumerable<Relation> All => _byName.Values.SelectMany(relations => relations.Values);

    public IEnumerable<string> Names => _byName.Keys;

    public void Add(Relation relation)
    {
        var relations = _byName.GetOrAdd(relation.Name, () => []);
        relations[relation.Resource] = relation;
    }

    public IEnumerable<Relation> Named(string name) =>
        _byName.TryGetValue(name, out var relations) ? relations.Values : [];

    /// <summary>
    /// The relation that a type defines or inherits, the most specific first; else the one for every resource.
    /// </summary>
    public Relation? Find(string name, TypeSymbol type)
    {
        if (!_byName.TryGetValue(name, out var relations))
        {
            return null;
        }

        // A type that is only a name inherits from nothing but `*`.
        if ((relations.TryGetValue(type, out var own) && !own.IsFromStar) || type is NamedType)
        {
            return own ?? (relations.TryGetValue(BuiltInTypes.AnyResource, out var star) ? star : null);
        }

        Relation? best = null;
        foreach (var relation in Named(name).Where(r => type.IsA(r.Resource)))
        {
            var better =
                best is null
                || (best.IsFromStar != relation.IsFromStar ? best.IsFromStar : relation.Resource.IsA(best.Resource));
            best = better ? relation : best;
        }

        return best;
    }
}
