using Charter.EntityFrameworkCore.Mapping;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace Charter;

/// <summary>Says which entity types the policy is enforced on.</summary>
public static class CharterModelExtensions
{
    /// <summary>
    /// Makes every change to this type and its subtypes need <c>create</c>, <c>update</c> or <c>delete</c>.
    /// </summary>
    /// <param name="entity">The entity type.</param>
    /// <param name="reads">True also keeps the rows that the user may not <c>read</c> out of every query.</param>
    public static EntityTypeBuilder<T> Guarded<T>(this EntityTypeBuilder<T> entity, bool reads = false)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(entity);
        GuardAnnotations.Set(entity.Metadata.Model, entity.Metadata, reads);
        return entity;
    }

    /// <summary>
    /// Guards every entity type, those added later included. A type's own <see cref="Guarded{T}"/> overrides this.
    /// </summary>
    /// <param name="model">The model.</param>
    /// <param name="reads">True also keeps the rows that the user may not <c>read</c> out of every query.</param>
    public static ModelBuilder GuardAll(this ModelBuilder model, bool reads = false)
    {
        ArgumentNullException.ThrowIfNull(model);
        GuardAnnotations.Set(model.Model, model.Model, reads);
        return model;
    }

    /// <summary>Makes adding or removing a many-to-many link an update of this side alone, and not of both.</summary>
    public static NavigationBuilder<TSource, TTarget> OwnsLinks<TSource, TTarget>(
        this NavigationBuilder<TSource, TTarget> navigation
    )
        where TSource : class
        where TTarget : class
    {
        ArgumentNullException.ThrowIfNull(navigation);
        return navigation.HasAnnotation(GuardAnnotations.OwnsLinks, true);
    }

    /// <summary>
    /// Says that the app's own code sets this member of a new row, so that a <c>create</c> need not list it. Never bind
    /// it from a request.
    /// </summary>
    /// <param name="property">The member.</param>
    /// <param name="onUpdate">True says the same of an <c>update</c>.</param>
    public static TBuilder SetByApp<TBuilder>(this TBuilder property, bool onUpdate = false)
        where TBuilder : PropertyBuilder
    {
        ArgumentNullException.ThrowIfNull(property);
        property.HasAnnotation(GuardAnnotations.SetByApp, onUpdate);
        return property;
    }

    /// <summary>
    /// Makes it a <c>delete</c>, and not an <c>update</c>, to give this member any value but null, false or its type's
    /// default.
    /// </summary>
    public static TBuilder MarksDeleted<TBuilder>(this TBuilder property)
        where TBuilder : PropertyBuilder
    {
        ArgumentNullException.ThrowIfNull(property);
        property.HasAnnotation(GuardAnnotations.MarksDeleted, true);
        return property;
    }

    /// <summary>Makes it a <c>delete</c>, and not an <c>update</c>, to give this member one value.</summary>
    /// <param name="property">The member.</param>
    /// <param name="value">The value that a deleted row has.</param>
    public static PropertyBuilder<TValue> MarksDeleted<TValue>(this PropertyBuilder<TValue> property, TValue value)
    {
        ArgumentNullException.ThrowIfNull(property);
        return property.HasAnnotation(GuardAnnotations.MarksDeleted, AppMembers.TextOf(value));
    }
}
