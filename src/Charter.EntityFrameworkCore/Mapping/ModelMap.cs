using System.Runtime.CompilerServices;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// What Charter needs to know of one EF Core model: which types are guarded, and what a member of a rule is mapped to.
/// </summary>
internal sealed class ModelMap
{
    private static readonly ConditionalWeakTable<IModel, ModelMap> Known = [];

    private readonly Dictionary<IEntityType, bool> _guardsReads = [];
    private readonly Dictionary<Type, ITypeBase> _structures = [];
    private readonly ILookup<IEntityType, ISkipNavigation> _links;

    private ModelMap(IModel model)
    {
        Model = model;
        foreach (var type in model.GetEntityTypes())
        {
            var declared = type.GetAllBaseTypesInclusive()
                .Select(level => level.FindAnnotation(GuardAnnotations.Guarded))
                .LastOrDefault(annotation => annotation is not null);
            if (
                !type.IsOwned()
                && !type.IsPropertyBag
                && (declared ?? model.FindAnnotation(GuardAnnotations.Guarded))?.Value is bool reads
            )
            {
                _guardsReads[type] = reads;
            }

            AddStructure(type);
        }

        _links = model
            .GetEntityTypes()
            .SelectMany(type => type.GetDeclaredSkipNavigations())
            .ToLookup(navigation => navigation.JoinEntityType);
        HasReadGuards = _guardsReads.ContainsValue(true);
        WithStoredUser = new ModelSchema(this, trustsUser: false);
        WithTrustedUser = new ModelSchema(this, trustsUser: true);
    }

    public IModel Model { get; }

    public bool HasGuards => _guardsReads.Count > 0;

    public bool HasReadGuards { get; }

    /// <summary>For an access that asks the database, also about the user's relations.</summary>
    public ModelSchema WithStoredUser { get; }

    /// <summary>
    /// For the filter of an access without a database, which takes the user's relations as they are in memory.
    /// </summary>
    public ModelSchema WithTrustedUser { get; }

    /// <summary>How text is compared exactly. It is set by the first context that needs it.</summary>
    public TextComparison? Text { get; set; }

    public static ModelMap Of(IModel model) => Known.GetValue(model, static model => new ModelMap(model));

    public static bool HasAppFilter(IEntityType type) => type.GetRootType().GetDeclaredQueryFilters().Count > 0;

    /// <summary>The members that are part of an object's own row: columns, complex members and owned ones.</summary>
    public static IEnumerable<IPropertyBase> OwnMembersOf(ITypeBase type)
    {
        var navigations = (type as IEntityType)?.GetNavigations() ?? [];
        var owned = navigations.Where(navigation => navigation.ForeignKey.IsOwnership && !navigation.IsOnDependent);
        return [.. type.GetProperties(), .. type.GetComplexProperties(), .. owned];
    }

    public bool IsGuarded(IEntityType type) => _guardsReads.ContainsKey(type);

    public bool GuardsReads(IEntityType type) => _guardsReads.GetValueOrDefault(type);

    /// <summary>
    /// Whether a row of this type may be of a guarded one. An attached object can claim any type of its hierarchy.
    /// </summary>
    public bool MayBeGuarded(IEntityType type) =>
        IsGuarded(type) || type.GetRootType().GetDerivedTypesInclusive().Any(IsGuarded);

    public bool MayGuardReads(IEntityType type) => HasReadGuards && type.GetDerivedTypesInclusive().Any(GuardsReads);

    /// <summary>The many-to-many navigations whose links are rows of this type.</summary>
    public IEnumerable<ISkipNavigation> LinkedBy(IEntityType join) => _links[join];

    /// <summary>The sides of a link of which adding or removing it is an update.</summary>
    public IEnumerable<ISkipNavigation> GuardedSidesOf(IEntityType join)
    {
        // A link with a guarded class of its own has its own rules.
        var sides = IsGuarded(join) ? [] : _links[join].Where(side => !side.IsShadowProperty()).ToList();
        var owners = sides.Where(side => side.FindAnnotation(GuardAnnotations.OwnsLinks) is not null).ToList();
        return (owners.Count > 0 ? owners : sides).Where(side => MayBeGuarded(side.DeclaringEntityType));
    }

    /// <summary>The entity, owned or complex type that objects of a class are mapped as.</summary>
    public ITypeBase? StructureOf(Type type) =>
        _structures.GetValueOrDefault(type)
        ?? (type.BaseType is { } parent && parent != typeof(object) ? StructureOf(parent) : null);

    public ITypeBase? StructureOf(Value value) =>
        value is MemberValue member && PropertyOf(member) is { } property
            ? property switch
            {
                INavigationBase navigation => navigation.TargetEntityType,
                IComplexProperty complex => complex.ComplexType,
                _ => null,
            }
            : StructureOf(ClrType.TypeOf(value.Type));

    /// <summary>The type, if objects of this class are rows with a key of their own.</summary>
    public IEntityType? EntityOf(Type type) =>
        StructureOf(type) is IEntityType entity && !entity.IsOwned() && entity.FindPrimaryKey() is not null
            ? entity
            : null;

    public IEntityType? EntityOf(TypeSymbol type) =>
        type.Kind == TypeKind.Object ? EntityOf(ClrType.TypeOf(type)) : null;

    /// <summary>What a member is mapped to; null when it is not mapped.</summary>
    public IPropertyBase? PropertyOf(MemberValue value) =>
        (value.Member as MappedMember)?.Property
        ?? (StructureOf(value.Target) is { } owner ? PropertyOf(owner, value.Member) : null);

    public static IPropertyBase? PropertyOf(ITypeBase owner, MemberSymbol member) =>
        (member as MappedMember)?.Property
        ?? (
            member is ClrMember { IsMethod: false } clr && !clr.Name.Contains('.') ? owner.FindMember(clr.Name) : null
        ) switch
        {
            IServiceProperty => null,
            var property => property,
        };

    /// <summary>The navigation, if this member leads to other rows. An owned member is part of its own row.</summary>
    public INavigationBase? RelationOf(Value value) =>
        value is MemberValue member
        && PropertyOf(member) is INavigationBase navigation
        && !navigation.TargetEntityType.IsOwned()
            ? navigation
            : null;

    private void AddStructure(ITypeBase type)
    {
        if (!type.IsPropertyBag)
        {
            _structures.TryAdd(type.ClrType, type);
        }

        foreach (var complex in type.GetDeclaredComplexProperties())
        {
            AddStructure(complex.ComplexType);
        }
    }
}
