using Charter.Import.Conditions;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Translates one pair of an <c>if_attribute</c>, with all that is nested in it. A test that a policy cannot spell
/// becomes a relation without a body, and the tests beside it are kept.
/// </summary>
internal sealed class AttributeTranslator(
    Evaluator values,
    TypeNames types,
    RelationsToWrite relations,
    ImportReport report
)
{
    private readonly OperatorTranslator _operators = new(values, report);

    public Clause Translate(HashEntry entry) =>
        Write(Analyze(entry), new(Operand.Record, Variables.None, RelationOwner.Record));

    private static bool ReadsRecord(HashEntry entry) =>
        entry.Value switch
        {
            HashValue nested => nested.Entries.Any(ReadsRecord),
            DeferredValue deferred => deferred.Call.Tree().Any(node => node is CallNode { Name: "object" }),
            _ => false,
        };

    private static bool LeavesTestOfRecord(Pair pair) =>
        pair switch
        {
            Untranslatable => ReadsRecord(pair.Entry),
            Association association => association.Pairs.Exists(LeavesTestOfRecord),
            _ => false,
        };

    private Pair Analyze(HashEntry entry)
    {
        if (entry.Key is not TextValue { Text: var key } || Inflection.Member(key) is null)
        {
            return new Untranslatable(entry, new(entry, [], "no member can have this name"));
        }

        if (entry.Value is not HashValue nested)
        {
            return _operators.Translate(entry, Operand.Record, Variables.None) is { } test
                ? new Comparison(entry, test.NeedsOwner)
                : new Untranslatable(entry, new(entry, [], OperatorTranslator.WhyNot(entry.Value)));
        }

        // `any` fits a reference and a collection alike, and fails on nil as the gem does. A plain path reads better,
        // and is the same for a reference as long as one of the tests fails without it.
        var pairs = nested.Entries.Select(Analyze).ToList();
        var isPlain =
            Inflection.NamesOne(key) && pairs.Exists(pair => pair is Association or Comparison { NeedsOwner: true });
        var association = new Association(entry, key, pairs, isPlain);

        // A relation on the elements of a collection cannot see the record that holds them.
        var isHopeless = pairs.Count > 0 && pairs.TrueForAll(pair => pair is Untranslatable);
        if (isHopeless || (!isPlain && LeavesTestOfRecord(association)))
        {
            var cause = FirstUntranslatable(association)!.Cause;
            return new Untranslatable(entry, cause with { Keys = [key, .. cause.Keys] });
        }

        return association;
    }

    private static Untranslatable? FirstUntranslatable(Pair pair) =>
        pair is Association association
            ? association.Pairs.Select(FirstUntranslatable).FirstOrDefault(found => found is not null)
            : pair as Untranslatable;

    private Clause Write(Pair pair, Place place) =>
        pair switch
        {
            Association association => Write(association, place),
            Untranslatable left => relations.ForPair(left.Entry, left.Cause, place.RelationOwner, values),
            _ => _operators.Translate(pair.Entry, place.Owner, place.Variables)!.Clause,
        };

    private Clause Write(Association association, Place place)
    {
        Clause All(Place inner) => Clause.And([.. association.Pairs.Select(pair => Write(pair, inner))]);

        // The caller sees to it that the owner is there.
        var member = place.Owner.Member(association.Key)! with { Reachable = Clause.True };
        if (association.IsPlain)
        {
            return All(place with { Owner = member, RelationOwner = place.RelationOwner.Inside(association.Key) });
        }

        var variable = place.Variables.For(member.Text);
        var elements = new RelationOwner(variable, types.OfAssociation(association.Key), []);
        return member.Any(variable, element => All(new(element, place.Variables.With(variable), elements)));
    }

    /// <summary>Where a pair stands: whose attribute it tests, and what a relation for it would be asked of.</summary>
    private sealed record Place(Operand Owner, Variables Variables, RelationOwner RelationOwner);

    private abstract record Pair(HashEntry Entry);

    private sealed record Comparison(HashEntry Entry, bool NeedsOwner) : Pair(Entry);

    private sealed record Untranslatable(HashEntry Entry, UntranslatableTest Cause) : Pair(Entry);

    /// <summary>
    /// A nested hash. If it is plain, its tests are written on a path, and otherwise inside <c>any</c>.
    /// </summary>
    private sealed record Association(HashEntry Entry, string Key, List<Pair> Pairs, bool IsPlain) : Pair(Entry);
}
