using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>A run-time type as the binder sees it.</summary>
internal sealed class ClrType : TypeSymbol
{
    private const BindingFlags Statics = BindingFlags.Public | BindingFlags.Static | BindingFlags.FlattenHierarchy;

    private static readonly ConditionalWeakTable<Type, ClrType> Known = [];

    private readonly ConcurrentDictionary<string, ClrMember> _members = [];
    private readonly Type? _element;

    private ClrType(Type type)
    {
        Type = type;
        _element =
            type == typeof(string)
                ? null
                : type.GetInterfaces()
                    .Prepend(type)
                    .FirstOrDefault(candidate =>
                        candidate.IsGenericType && candidate.GetGenericTypeDefinition() == typeof(IEnumerable<>)
                    )
                    ?.GetGenericArguments()[0];
        Kind = _element is null ? KindOf(type) : TypeKind.Collection;
    }

    /// <summary>The type, without <see cref="Nullable{T}"/>.</summary>
    public Type Type { get; }

    public override string Name
    {
        get
        {
            if (!Type.IsGenericType)
            {
                return Type.Name;
            }

            var arguments = Type.GetGenericArguments().Select(argument => Of(argument).Name);
            return $"{Type.Name.Split('`')[0]}<{string.Join(", ", arguments)}>";
        }
    }

    public override string FullName => Type.FullName?.Replace('+', '.') ?? Name;

    public override TypeKind Kind { get; }

    public override bool IsInterface => Type.IsInterface;

    public override TypeSymbol? Element => _element is null ? null : Of(_element);

    /// <summary>The type of a collection's elements as declared, which may be nullable.</summary>
    public Type DeclaredElement => _element ?? throw new InvalidOperationException($"{Name} is not a collection.");

    public override IEnumerable<string> MemberNames =>
        Members()
            .Where(member => member.DeclaringType != typeof(object))
            .Select(member => member.Name)
            .Concat(ShadowMembers().Select(member => member.Name))
            .Distinct();

    public override IEnumerable<string> ConstantNames =>
        Type.GetFields(Statics).Where(IsConstant).Select(constant => constant.Name);

    public static ClrType Of(Type type) =>
        Known.GetValue(Nullable.GetUnderlyingType(type) ?? type, static plain => new ClrType(plain));

    /// <summary>
    /// The run-time type of a symbol. The language's own types are those that its literals are held as.
    /// </summary>
    public static Type TypeOf(TypeSymbol symbol) =>
        (symbol as ClrType)?.Type
        ?? symbol.Kind switch
        {
            TypeKind.Boolean => typeof(bool),
            TypeKind.Number => typeof(decimal),
            TypeKind.String => typeof(string),
            TypeKind.DateTimeOffset => typeof(DateTimeOffset),
            TypeKind.Collection => typeof(string[]),
            _ => typeof(object),
        };

    public override MemberSymbol? FindMember(string name)
    {
        if (_members.TryGetValue(name, out var known))
        {
            return known;
        }

        var declared = Members().FirstOrDefault(member => member.Name == name);
        var found = declared is null
            ? ShadowMembers().FirstOrDefault(member => member.Name == name)
            : new ClrMember(declared);
        return found is null ? null : _members.GetOrAdd(name, found);
    }

    public override ConstantSymbol? FindConstant(string name) =>
        Type.GetField(name, Statics) is { } field && IsConstant(field) && !Type.ContainsGenericParameters
            ? new ConstantSymbol(Of(field.FieldType), ValueOf(field))
            : null;

    protected override bool Inherits(TypeSymbol other) => other is ClrType clr && clr.Type.IsAssignableFrom(Type);

    private static bool IsConstant(FieldInfo field) => field.IsLiteral || field.IsInitOnly;

    private static object? ValueOf(FieldInfo field)
    {
        try
        {
            return field.GetValue(null);
        }
        catch (Exception error) when (error is TargetInvocationException or TypeInitializationException)
        {
            // The binder reports a constant without a value, at the place that names it.
            return null;
        }
    }

    /// <summary>The readable members, those of the most derived type first, so that they hide the others.</summary>
    private IEnumerable<MemberInfo> Members() =>
        (Type.IsInterface ? Type.GetInterfaces().Prepend(Type) : Type.SelfAndBases())
            .SelectMany(type =>
                type.GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
            )
            .Where(member =>
                member switch
                {
                    PropertyInfo property => property.GetMethod is { IsPublic: true }
                        && property.GetIndexParameters().Length == 0
                        && CanHold(property.PropertyType),
                    FieldInfo field => !field.IsSpecialName && CanHold(field.FieldType),
                    MethodInfo method => !method.IsSpecialName
                        && !method.IsGenericMethod
                        && method.GetParameters().Length == 0
                        && CanHold(method.ReturnType),
                    _ => false,
                }
            );

    private IEnumerable<ClrMember> ShadowMembers() =>
        from owner in Type.SelfAndBases().Concat(Type.GetInterfaces())
        from shadow in owner.GetCustomAttributes<ShadowMemberAttribute>(inherit: false)
        select ClrMember.Shadow(owner, shadow.Name, shadow.Type);

    private static bool CanHold(Type type) =>
        type != typeof(void)
        && type is { IsByRef: false, IsByRefLike: false, IsPointer: false, IsFunctionPointer: false };

    private static TypeKind KindOf(Type type) =>
        type.IsEnum
            ? TypeKind.Enum
            : Type.GetTypeCode(type) switch
            {
                TypeCode.Boolean => TypeKind.Boolean,
                TypeCode.String => TypeKind.String,
                TypeCode.DateTime => TypeKind.DateTime,
                >= TypeCode.SByte and <= TypeCode.Decimal => TypeKind.Number,
                _ when type == typeof(Guid) => TypeKind.Guid,
                _ when type == typeof(DateTimeOffset) => TypeKind.DateTimeOffset,
                _ when type == typeof(DateOnly) => TypeKind.Date,
                _ when type == typeof(TimeOnly) => TypeKind.Time,
                _ when type == typeof(TimeSpan) => TypeKind.Duration,
                _ => type.IsValueType ? TypeKind.Struct : TypeKind.Object,
            };
}
