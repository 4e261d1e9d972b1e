using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>
/// Decides which type the subject of each <c>can</c> and each relation has when the app's types are not at hand. The
/// expander writes out those that get one, and leaves those whose type is unknown.
/// </summary>
internal static class SubjectTypes
{
    /// <summary>
    /// Gives only the types that are certain. A bounded step is never written out, since it counts towards the steps
    /// after it.
    /// </summary>
    /// <param name="model">The policy.</param>
    /// <param name="mayInherit">
    /// Whether a record may be of several resources, one of which overrides a relation of another.
    /// </param>
    public static PolicyModel Certain(PolicyModel model, bool mayInherit)
    {
        var only = OnlyDefinitions(model);
        TypeSymbol? TypeOf(Use use)
        {
            var isOwn = use.Member is null;
            if (use.Delegation is not RelationUse { Bound: null } relation)
            {
                return BuiltInTypes.Unknown;
            }

            if (isOwn && model.Relations.Find(relation.Name, use.Owner) is null)
            {
                return BuiltInTypes.Unknown;
            }

            if (only.TryGetValue(relation.Name, out var resource))
            {
                return resource;
            }

            return isOwn && !mayInherit && !use.IsInStar ? null : BuiltInTypes.Unknown;
        }

        var certain = Retype(model, TypeOf);
        return certain.Expands() ? certain : Retype(model, _ => BuiltInTypes.Unknown);
    }

    /// <summary>
    /// Gives the types that names suggest: the member <c>Conference</c> is a Conference, and <c>Talks</c> holds Talks.
    /// </summary>
    /// <param name="model">The policy.</param>
    /// <param name="chains">The result of <see cref="Chains"/>.</param>
    /// <param name="guesses">Gets each member whose type was guessed, with that type.</param>
    public static PolicyModel Likely(
        PolicyModel model,
        ISet<(string Resource, string Member)> chains,
        ISet<(string Member, string Resource)> guesses
    )
    {
        var only = OnlyDefinitions(model);
        var byName = model
            .Resources.SelectMany(resource => Spellings(resource.Name).Select(name => (name, resource)))
            .ToLookup(entry => entry.name, entry => entry.resource);
        var made = new List<(string, string)>();
        TypeSymbol? Guess(Use use)
        {
            var isRelation = use.Delegation is RelationUse;
            if (use.Member is null && (!isRelation || model.Relations.Find(use.Delegation.Name, use.Owner) is not null))
            {
                return null;
            }

            if (isRelation && only.TryGetValue(use.Delegation.Name, out var definer))
            {
                return definer;
            }

            if (use.Member is null)
            {
                return null;
            }

            var isChain = use.IsDirect && chains.Contains((use.Owner.Name, use.Member));
            var guess = byName[use.Member].FirstOrDefault() ?? (isChain ? use.Owner : null);
            if (guess is not null)
            {
                made.Add((use.Member, guess.Name));
            }

            return guess;
        }

        var likely = Retype(model, Guess);
        if (!likely.Expands())
        {
            return model;
        }

        guesses.UnionWith(made);
        return likely;
    }

    /// <summary>
    /// The relations of one name that resources define, and one that stands for all copies of the one in <c>*</c>.
    /// </summary>
    public static List<Relation> Definitions(PolicyModel model, string name) =>
        [
            .. model.Relations.Named(name).Where(relation => !relation.IsFromStar),
            .. model.Relations.Named(name).Where(relation => relation.IsFromStar).Take(1),
        ];

    /// <summary>
    /// The members that seem to lead back to their own resource: some version follows them with a bound.
    /// </summary>
    public static HashSet<(string Resource, string Member)> Chains(IEnumerable<PolicyModel> models)
    {
        HashSet<(string, string)> chains = [];
        TypeSymbol? Note(Use use)
        {
            if (use is { Member: "Parent" or "Children", Delegation.Bound: not null, IsDirect: true })
            {
                chains.Add((use.Owner.Name, use.Member));
            }

            return null;
        }

        foreach (var model in models)
        {
            Retype(model, Note);
        }

        return chains;
    }

    private static Dictionary<string, TypeSymbol> OnlyDefinitions(PolicyModel model) =>
        model
            .Relations.Names.Select(name => Definitions(model, name))
            .Where(found => found.Count == 1 && found[0].Resource != BuiltInTypes.Unknown)
            .ToDictionary(
                found => found[0].Name,
                found => found[0].Resource == BuiltInTypes.AnyResource ? new SyntheticType([]) : found[0].Resource
            );

    private static string[] Spellings(string name) => [name, name + "s", name + "es", name.TrimEnd('y') + "ies"];

    private static PolicyModel Retype(PolicyModel model, Func<Use, TypeSymbol?> typeOf) =>
        model.Rewrite(
            (whole, owner, isInStar) =>
            {
                Condition Walk(Condition condition, Value? source) =>
                    condition switch
                    {
                        Exists exists => Exists.Create(
                            exists.Source,
                            exists.Variable,
                            Walk(exists.Body, exists.Source),
                            exists.Origin
                        ),
                        Delegation delegation => Typed(
                            delegation,
                            delegation.Subject is Variable { Index: 0 } || source is Variable { Index: 0 }
                                ? null
                                : source
                        ),
                        _ => condition.Map(operand => Walk(operand, source), value => value),
                    };

                Condition Typed(Delegation delegation, Value? source)
                {
                    var member = source is null ? null : (source as MemberValue)?.Member.Name ?? "";
                    var type = typeOf(
                        new Use(
                            delegation,
                            owner,
                            isInStar,
                            member,
                            source is MemberValue { Target: Variable { Index: 0 } }
                        )
                    );
                    return type is null
                        ? delegation
                        : delegation.With(
                            delegation.Name,
                            new ConvertValue(delegation.Subject, type),
                            delegation.Bound
                        );
                }

                return Walk(whole, null);
            }
        );

    /// <param name="Delegation">The test.</param>
    /// <param name="Owner">The resource of the rule or relation that it stands in.</param>
    /// <param name="IsInStar">Whether that is a relation of <c>*</c>.</param>
    /// <param name="Member">The last name of its path. Null when its subject is the record itself.</param>
    /// <param name="IsDirect">Whether the path is one member of the record.</param>
    private sealed record Use(Delegation Delegation, TypeSymbol Owner, bool IsInStar, string? Member, bool IsDirect);
}
