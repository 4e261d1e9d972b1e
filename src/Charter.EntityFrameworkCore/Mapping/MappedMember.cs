using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>A key or foreign key that the model supplies, and that the class may not have.</summary>
internal sealed class MappedMember(IProperty property) : MemberSymbol
{
    public IProperty Property { get; } = property;

    public override string Name => Property.Name;

    public override TypeSymbol Type => ClrType.Of(Property.ClrType);

    /// <summary>
    /// The class's own member where there is one, since that is known to be there and needs no change tracker.
    /// </summary>
    public static MemberSymbol ForKey(IProperty property) =>
        !property.IsForeignKey()
        && !property.IsShadowProperty()
        && ClrType.Of(property.DeclaringType.ClrType).FindMember(property.Name) is { } own
            ? own
            : new MappedMember(property);

    public override bool Equals(object? obj) => obj is MappedMember other && other.Property == Property;

    public override int GetHashCode() => Property.GetHashCode();
}
