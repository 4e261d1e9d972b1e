namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>The names under which a rule's member list can mean a mapped property.</summary>
internal static class MemberNames
{
    /// <summary>
    /// A reference and its foreign key are one member. What lies inside a complex member is that member.
    /// </summary>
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

    /// <summary>The members that a user's update of a row can change.</summary>
    public static IEnumerable<string[]> Changeable(IEntityType type)
    {
        var columns = type.GetProperties()
            .Where(property =>
                !property.IsKey()
                && property.GetAfterSaveBehavior() == PropertySaveBehavior.Save
                && (!property.IsShadowProperty() || property.IsForeignKey())
                && !AppMembers.IsStampedOnUpdate(property)
                && !AppMembers.IsSoftDelete(property)
            );
        var links = type.GetSkipNavigations().Where(navigation => !navigation.IsShadowProperty());
        IPropertyBase[] members = [.. columns, .. PartsOf(type), .. links];
        return members.Select(Of);
    }

    /// <summary>The complex and owned members of a type.</summary>
    public static IEnumerable<IPropertyBase> PartsOf(ITypeBase type)
    {
        var navigations = (type as IEntityType)?.GetNavigations() ?? [];
        var owned = navigations.Where(navigation => navigation.ForeignKey.IsOwnership && !navigation.IsOnDependent);
        return [.. type.GetComplexProperties(), .. owned];
    }
}
