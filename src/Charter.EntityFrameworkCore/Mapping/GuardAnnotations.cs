using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Microsoft.EntityFrameworkCore.Metadata.Conventions;
using Microsoft.EntityFrameworkCore.Metadata.Conventions.Infrastructure;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>How guards are noted in a model. Migration snapshots keep these names and values.</summary>
internal static class GuardAnnotations
{
    /// <summary>On an entity type or the model. Its value says whether reads are guarded too.</summary>
    public const string Guarded = "Charter:GuardsReads";
    public const string OwnsLinks = "Charter:OwnsLinks";

    /// <summary>On a property. Its value says whether the app sets it on updates too.</summary>
    public const string SetByApp = "Charter:SetByApp";

    /// <summary>On a property. Its value is the text of the one value that means "deleted", or true for any.</summary>
    public const string MarksDeleted = "Charter:MarksDeleted";

    /// <summary>On a model while it is built for a context with <c>UseCharter</c>.</summary>
    public const string Enforced = "Charter:Enforced";

    public static void Set(IMutableModel model, IMutableAnnotatable target, bool reads)
    {
        // The migration tools build the model through factories of their own, and run no guarded operation.
        if (model.FindAnnotation(Enforced) is null && !EF.IsDesignTime)
        {
            throw Unenforced();
        }

        target.SetAnnotation(Guarded, reads);
    }

    public static bool AreIn(IModel model) =>
        model[Guarded] is not null || model.GetEntityTypes().Any(type => type[Guarded] is not null);

    public static InvalidOperationException Unenforced() =>
        new("The model has guarded types, but nothing would enforce them. Call UseCharter on the context's options.");
}

/// <summary>
/// Tells <see cref="GuardAnnotations"/> that Charter is on, and refuses a guard that could have no effect.
/// </summary>
internal sealed class GuardConvention : IConventionSetPlugin, IModelInitializedConvention, IModelFinalizingConvention
{
    public ConventionSet ModifyConventions(ConventionSet conventionSet)
    {
        conventionSet.Add(this);
        return conventionSet;
    }

    public void ProcessModelInitialized(
        IConventionModelBuilder modelBuilder,
        IConventionContext<IConventionModelBuilder> context
    ) => modelBuilder.HasAnnotation(GuardAnnotations.Enforced, true);

    public void ProcessModelFinalizing(
        IConventionModelBuilder modelBuilder,
        IConventionContext<IConventionModelBuilder> context
    )
    {
        modelBuilder.Metadata.RemoveAnnotation(GuardAnnotations.Enforced);
        foreach (var type in modelBuilder.Metadata.GetEntityTypes())
        {
            if (type.IsPropertyBag && type.FindAnnotation(GuardAnnotations.Guarded) is not null)
            {
                throw new InvalidOperationException(
                    $"{type.ShortName()} has no class for rules to name, so it cannot be guarded. "
                        + "Give it one, or guard the types that it links."
                );
            }

            foreach (var property in type.GetDeclaredProperties())
            {
                VerifyAppMember(property);
            }

            var plain = type.GetDeclaredNavigations()
                .FirstOrDefault(navigation => navigation.FindAnnotation(GuardAnnotations.OwnsLinks) is not null);
            if (plain is not null)
            {
                throw new InvalidOperationException(
                    $"{type.ShortName()}.{plain.Name} is not many-to-many, so it has no links to own. Remove OwnsLinks."
                );
            }
        }
    }

    private static void VerifyAppMember(IConventionProperty property)
    {
        var isMarked = (property[GuardAnnotations.SetByApp] ?? property[GuardAnnotations.MarksDeleted]) is not null;
        if (isMarked && property.DeclaringType is IConventionEntityType type && type.IsOwned())
        {
            throw new InvalidOperationException(
                $"{type.ShortName()}.{property.Name} lies in an owned type, which counts as one member of its owner. "
                    + "SetByApp and MarksDeleted work on an entity's own members: move it there."
            );
        }
    }
}
