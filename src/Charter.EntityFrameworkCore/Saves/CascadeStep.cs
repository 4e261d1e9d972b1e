using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Plans;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>A foreign key along which a delete reaches other rows.</summary>
internal sealed record CascadeStep(IForeignKey Key)
{
    private static readonly ConditionalWeakTable<RoleSet, ConcurrentDictionary<IEntityType, CascadeStep[]>> Known = [];

    /// <summary>
    /// The type of the rows that it reaches. Where an owned type has the foreign key, that is its owner.
    /// </summary>
    public IEntityType Type => OwningMember?.DeclaringEntityType ?? Key.DeclaringEntityType;

    /// <summary>True when it deletes those rows, and false when it changes their <see cref="Members"/>.</summary>
    public bool Deletes =>
        Key.DeleteBehavior != DeleteBehavior.SetNull && Key.DeclaringEntityType.GetTableName() == Type.GetTableName();

    public IEnumerable<IPropertyBase> Members =>
        OwningMember is { } member ? [member] : Key.Properties.Where(column => column.IsNullable);

    private INavigation? OwningMember =>
        Key.DeclaringEntityType.IsOwned() ? ChangeSet.OwningMember(Key.DeclaringEntityType) : null;

    /// <summary>The steps from rows of a type that lead, at any depth, to a type with a deny for these roles.</summary>
    public static CascadeStep[] TowardsDenies(IEntityType type, RoleSet roles, ModelMap map) =>
        Known
            .GetOrCreateValue(roles)
            .GetOrAdd(
                type.GetRootType(),
                static (type, state) =>
                    [.. From(type).Where(step => step.LeadsTo(last => last.HasDeny(state.roles, state.map), []))],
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
        return From(type).Any(step => step.LeadsTo(last => map.MayBeGuarded(last.Type), seen));
    }

    // An attached object can claim any type of its hierarchy.
    private static IEnumerable<CascadeStep> From(IEntityType type) =>
        type.GetRootType()
            .GetDerivedTypesInclusive()
            .SelectMany(level => level.GetDeclaredReferencingForeignKeys())
            .Where(key =>
                key.DeleteBehavior is DeleteBehavior.Cascade or DeleteBehavior.ClientCascade or DeleteBehavior.SetNull
            )
            .Where(key => !key.IsOwnership && !key.IsBaseLinking() && !key.DeclaringEntityType.IsMappedToJson())
            .Select(key => new CascadeStep(key))
            .Where(step => step.Type.FindPrimaryKey() is not null);

    private bool LeadsTo(Func<CascadeStep, bool> isGoal, HashSet<CascadeStep> seen) =>
        seen.Add(this) && (isGoal(this) || (Deletes && From(Type).Any(next => next.LeadsTo(isGoal, seen))));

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
