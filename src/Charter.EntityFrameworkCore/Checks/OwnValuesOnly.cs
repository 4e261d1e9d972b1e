using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Whether a plan reads nothing but plain values of the record and the user, so that the compiled check can decide it.
/// </summary>
internal sealed class OwnValuesOnly
{
    private readonly List<IProperty> _foreignKeys = [];

    public OwnValuesOnly(Plan plan, ModelMap map)
    {
        var nodes = plan.Condition.Descendants().ToList();
        var members = nodes
            .OfType<MemberValue>()
            .Select(member => (member.Target, member.Type, Property: map.PropertyOf(member)))
            .ToList();
        _foreignKeys.AddRange(
            members
                .Where(member => !member.Target.IsUserOnly)
                .Select(member => member.Property)
                .OfType<IProperty>()
                .Where(property => property.IsForeignKey())
                .Distinct()
        );
        IsTrue =
            !nodes.Any(node => node is Comparison { Left.Type.Kind: TypeKind.Object })
            && members.All(member =>
                member.Property is not (INavigationBase or IComplexProperty)
                && (
                    member.Target.IsUserOnly
                    || (
                        member.Type.Kind is not (TypeKind.Object or TypeKind.Collection)
                        && !(member.Property is IProperty column && GeneratedValues.CanBeGenerated(column))
                    )
                )
            );
    }

    public bool IsTrue { get; }

    /// <summary>False when a reference may have changed while its foreign key has not followed yet.</summary>
    public bool KeysAgree(object record, ContextBinding binding)
    {
        if (_foreignKeys.Count == 0 || binding.Tracked.EntryOf(record) is { State: EntityState.Unchanged })
        {
            return true;
        }

        return binding.Tracked.EntryOf(record) is null
            && _foreignKeys.TrueForAll(key =>
                key.DeclaringType.ClrType.IsInstanceOfType(record) && Conventions.IsSet(TrackedRows.Field(record, key))
            );
    }
}
