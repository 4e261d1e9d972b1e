namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>The names under which a rule's member list can mean a mapped property.</summary>
internal static class MemberNames
{
    /// <summary>A reference and its foreign key are one member. What lies inside a complex member is that member.</summary>
    public static string[] Of(IPropertyBase property) =>
        property switch
        {
            { DeclaringType: IComplexType inner } => Of(inner.ComplexProperty),

            // A column that several foreign keys share, such as a tenant's id, belongs to none of their references.
            IProperty column
                when column.GetContainingForeignKeys().ToList() is [{ DependentToPrincipal: { } reference }] =>
                column.IsShadowProperty() ? [reference.Name, column.Name] : [column.Name, reference.Name],
            _ => [property.Name],
        };

    /// <summary>The members that an update of a row can change.</summary>
    public static IEnumerable<string[]> Changeable(IEntityType type) =>
        type.GetProperties()
            .Where(property =>
                !property.IsKey()
                && property.GetAfterSaveBehavior() == PropertySaveBehavior.Save
                && (!property.IsShadowProperty() || property.IsForeignKey())
            )
            .Concat<IPropertyBase>(type.GetComplexProperties())
            .Concat(
                type.GetNavigations()
                    .Where(navigation => navigation.ForeignKey.IsOwnership && !navigation.IsOnDependent)
            )
            .Concat(type.GetSkipNavigations().Where(navigation => !navigation.IsShadowProperty()))
            .Select(Of);
}
