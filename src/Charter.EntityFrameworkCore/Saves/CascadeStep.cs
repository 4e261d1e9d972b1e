using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Plans;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>A foreign key along which a delete reaches other rows.</summary>
/// <param name="Key">The foreign key.</param>
/// <param name="Link">When the key is a link's: the collection at its other end, which loses an element.</param>
internal sealed record CascadeStep(IForeignKey Key, ISkipNavigation? Link = null)
{
    private static readonly ConditionalWeakTable<RoleSet, ConcurrentDictionary<IEntityType, CascadeStep[]>> Known = [];

    /// <summary>
    /// The type of the rows that it reaches. Where an owned type has the foreign key, that is its owner.
    /// </summary>
    public IEntityType Type =>
        Link?.DeclaringEntityType ?? OwningMember?.DeclaringEntityType ?? Key.DeclaringEntityType;

    /// <summary>True when it deletes those rows, and false when it changes their <see cref="Members"/>.</summary>
    public bool Deletes =>
        Link is null
        && Key.DeleteBehavior != DeleteBehavior.SetNull
        && Key.DeclaringEntityType.GetTableName() == Type.GetTableName();

    public IEnumerable<IPropertyBase> Members =>
        ((IPropertyBase?)Link ?? OwningMember) is { } member
            ? [member]
            : Key.Properties.Where(column => column.IsNullable);

    private INavigation? OwningMember =>
        Key.DeclaringEntityType.IsOwned() ? ChangeSet.OwningMember(Key.DeclaringEntityType) : null;

    /// <summary>The steps from rows of a type that lead, at any depth, to a type with a deny for these roles.</summary>
    public static CascadeStep[] TowardsDenies(IEntityType type, RoleSet roles, ModelMap map) =>
        Known
            .GetOrCreateValue(roles)
            .GetOrAdd(
                type.GetRootType(),
                static (type, state) =>
                    [
                        .. From(type, state.map)
                            .Where(step => step.LeadsTo(last => last.HasDeny(state.roles, state.map), state.map, [])),
                    ],
                (roles, map)
            );

    /// <summary>What is asked of a row that this step reaches: no allow is needed, but no deny may hold.</summary>
    public IEnumerable<(QuestionKind Kind, string Privilege, IPropertyBase? Member)> Questions() =>
        Deletes
            ? [(QuestionKind.Undenied, Names.Delete, null)]
            : Members.Select(member => (QuestionKind.UndeniedChange, Names.Update, (IPropertyBase?)member));

    /// <summary>False when it cannot matter who deletes a row of this type.</summary>
    public static bool ReachesGuardedType(IEntityType type, ModelMap map)
    {
        HashSet<CascadeStep> seen = [];
        return From(type, map).Any(step => step.LeadsTo(last => map.MayBeGuarded(last.Type), map, seen));
    }

    // An attached object can claim any type of its hierarchy.
    private static IEnumerable<CascadeStep> From(IEntityType type, ModelMap map) =>
        type.GetRootType()
            .GetDerivedTypesInclusive()
            .SelectMany(level => level.GetDeclaredReferencingForeignKeys())
            .Where(key =>
                key.DeleteBehavior is DeleteBehavior.Cascade or DeleteBehavior.ClientCascade or DeleteBehavior.SetNull
            )
            .Where(key => !key.IsOwnership && !key.IsBaseLinking() && !key.DeclaringEntityType.IsMappedToJson())
            .SelectMany(key => Along(key, map))
            .Where(step => step.Type.FindPrimaryKey() is not null);

    private static IEnumerable<CascadeStep> Along(IForeignKey key, ModelMap map)
    {
        var collections = map.GuardedSidesOf(key.DeclaringEntityType).Where(side => side.Inverse.ForeignKey == key);
        return [new CascadeStep(key), .. collections.Select(side => new CascadeStep(key, side))];
    }

    private bool LeadsTo(Func<CascadeStep, bool> isGoal, ModelMap map, HashSet<CascadeStep> seen) =>
        seen.Add(this) && (isGoal(this) || (Deletes && From(Type, map).Any(next => next.LeadsTo(isGoal, map, seen))));

    private bool HasDeny(RoleSet roles, ModelMap map)
    {
        var questions =
            from type in Type.GetDerivedTypesInclusive()
            where map.IsGuarded(type)
            from asked in Questions()
            select RowQuestion.Of(roles, asked.Kind, asked.Privilege, type, asked.Member);
        return questions.Any(question => roles.Plan(question).Condition != Condition.True);
    }
}
