using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;
using Microsoft.Extensions.DependencyInjection;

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
    private readonly ConcurrentDictionary<IProperty, StoredColumn> _columns = [];
    private TextComparison? _text;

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
        Provider = model.GetModelDependencies().TypeMappingSource.GetType().Assembly.GetName().Name!;
        CodeReads = new CodeReads(this);
    }

    public IModel Model { get; }

    public bool HasGuards => _guardsReads.Count > 0;

    public bool HasReadGuards { get; }

    /// <summary>One of <see cref="Providers"/>, or another provider's name.</summary>
    public string Provider { get; }

    public CodeReads CodeReads { get; }

    /// <summary>How text is compared exactly. It is there once <see cref="ReadCollations"/> has run.</summary>
    public TextComparison Text => _text!;

    public static ModelMap Of(IModel model) => Known.GetValue(model, static model => new ModelMap(model));

    public static bool HasAppFilter(IEntityType type) => type.GetRootType().GetDeclaredQueryFilters().Count > 0;

    public static IEnumerable<LambdaExpression> AppFiltersOf(IEntityType type) =>
        type.GetRootType().GetDeclaredQueryFilters().Select(filter => filter.Expression).OfType<LambdaExpression>();

    /// <summary>Whether objects of the type are stored only as part of another row.</summary>
    public static bool IsPart(ITypeBase type) => type is not IEntityType entity || entity.IsOwned();

    /// <summary>The type that a navigation or a complex member leads to. Null for a column.</summary>
    public static ITypeBase? StructureUnder(IPropertyBase member) =>
        (member as INavigationBase)?.TargetEntityType ?? (ITypeBase?)(member as IComplexProperty)?.ComplexType;

    /// <summary>The members that are part of an object's own row: columns, complex members and owned ones.</summary>
    public static IEnumerable<IPropertyBase> OwnMembersOf(ITypeBase type)
    {
        var navigations = (type as IEntityType)?.GetNavigations() ?? [];
        var owned = navigations.Where(navigation => navigation.ForeignKey.IsOwnership && !navigation.IsOnDependent);
        return [.. type.GetProperties(), .. type.GetComplexProperties(), .. owned];
    }

    /// <param name="services">The services of any context with this model.</param>
    public void ReadCollations(IServiceProvider services)
    {
        if (_text is not null)
        {
            return;
        }

        // A second model takes time to build. On SQLite all text is compared exactly anyway, and only keys depend on
        // it.
        var hasTextKeys = Model
            .GetEntityTypes()
            .SelectMany(type => type.GetForeignKeys())
            .SelectMany(key => key.Properties)
            .Any(IsText);
        var needsModel = Provider == Providers.Npgsql || (Provider == Providers.Sqlite && hasTextKeys);
        _text = new TextComparison(Provider, needsModel ? services.GetRequiredService<IDesignTimeModel>().Model : null);
    }

    public StoredColumn ColumnOf(IProperty property) =>
        _columns.GetOrAdd(property, static (property, provider) => new StoredColumn(property, provider), Provider);

    /// <summary>
    /// The column of a foreign key that has the same value as a member of its principal, if one has. Under a collation
    /// that ignores case, the two may be spelt differently.
    /// </summary>
    public IProperty? ForeignKeyColumnFor(IForeignKey key, IPropertyBase? member)
    {
        var pairs = key.Properties.Zip(key.PrincipalKey.Properties);
        if (pairs.FirstOrDefault(pair => pair.Second == member) is not ({ } foreign, { } own))
        {
            return null;
        }

        var mayDiffer = IsText(own) && (Text.IsLax(own) || Text.IsLax(foreign));
        return foreign.ClrType.Plain() == own.ClrType.Plain() && !mayDiffer ? foreign : null;
    }

    /// <summary>Whether the value is a navigation from which one of the app's query filters may hide rows.</summary>
    public bool IsFiltered(Value value) =>
        value is MemberValue { Member: not UnfilteredReference }
        && RelationOf(value) is { } navigation
        && HasAppFilter(navigation.TargetEntityType);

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
            ? StructureUnder(property)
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

    public static IPropertyBase? PropertyOf(ITypeBase owner, MemberSymbol member)
    {
        var property = member switch
        {
            MappedMember mapped => mapped.Property,
            UnfilteredReference reference => PropertyOf(owner, reference.Written),
            ClrMember { Info: null } shadow => owner.FindProperty(shadow.Name) is { } column
            && ClrType.Of(column.ClrType) == shadow.Type
                ? column
                : null,
            ClrMember { IsMethod: false } when !member.Name.Contains('.') => owner.FindMember(member.Name),
            _ => null,
        };
        return property is IServiceProperty ? null : property;
    }

    /// <summary>The navigation, if this member leads to other rows. An owned member is part of its own row.</summary>
    public INavigationBase? RelationOf(Value value) =>
        value is MemberValue member
        && PropertyOf(member) is INavigationBase navigation
        && !navigation.TargetEntityType.IsOwned()
            ? navigation
            : null;

    private static bool IsText(IProperty column) =>
        (column.GetTypeMapping().Converter?.ProviderClrType ?? column.ClrType) == typeof(string);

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
