using System.Linq.Expressions;
using System.Reflection;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>A property, field or parameterless method, or a shadow property that only a database model has.</summary>
internal sealed class ClrMember : MemberSymbol
{
    private readonly Type _owner;
    private Func<object, object?>? _read;

    public ClrMember(MemberInfo info)
        : this(info.DeclaringType!, info.Name, TypeOf(info)) => Info = info;

    private ClrMember(Type owner, string name, Type type)
    {
        _owner = owner;
        Name = name;
        DeclaredType = type;
    }

    /// <summary>Null for a shadow property.</summary>
    public MemberInfo? Info { get; }

    /// <summary>The type as declared, which may be nullable.</summary>
    public Type DeclaredType { get; }

    public override string Name { get; }

    public override TypeSymbol Type => ClrType.Of(DeclaredType);

    public override bool IsMethod => Info is MethodInfo;

    /// <summary>The foreign key that stands beside this reference by convention, if any.</summary>
    public ClrMember? ForeignKey => Info is null ? null : Conventions.ForeignKeyOf(this);

    public static ClrMember Shadow(Type owner, string name, Type type) => new(owner, name, type);

    public Expression On(Expression target)
    {
        if (Info is null)
        {
            var message =
                $"{_owner.Name}.{Name} is a shadow property, which the object does not hold. "
                + "Map it, and check with the Access from AddCharter or db.ActAs(user).";
            var error = Expression.New(
                typeof(InvalidOperationException).GetConstructor([typeof(string)])!,
                Expression.Constant(message)
            );
            return Expression.Throw(error, DeclaredType);
        }

        var isBoxed = target.Type.IsValueType && _owner != target.Type;
        var instance = _owner.IsAssignableFrom(target.Type) && !isBoxed ? target : Expression.Convert(target, _owner);
        return Info is MethodInfo method
            ? Expression.Call(instance, method)
            : Expression.MakeMemberAccess(instance, Info);
    }

    public object? Read(object target) => (_read ??= CompileReader())(target);

    /// <summary>
    /// This member as <paramref name="type"/> declares it. LINQ providers know a class's members, not an interface's.
    /// </summary>
    public ClrMember SeenFrom(Type type) =>
        _owner.IsInterface
        && !type.IsInterface
        && ClrType.Of(type).FindMember(Name) is ClrMember own
        && Implements(type, own)
            ? own
            : this;

    public override bool Equals(object? obj)
    {
        if (obj is not ClrMember other || other._owner != _owner)
        {
            return false;
        }

        return Info is null || other.Info is null
            ? other.Info == Info && other.Name == Name && other.DeclaredType == DeclaredType
            : other.Info.HasSameMetadataDefinitionAs(Info);
    }

    public override int GetHashCode() => HashCode.Combine(_owner, Name);

    private static Type TypeOf(MemberInfo info) =>
        info switch
        {
            PropertyInfo property => property.PropertyType,
            FieldInfo field => field.FieldType,
            _ => ((MethodInfo)info).ReturnType,
        };

    private bool Implements(Type type, ClrMember own)
    {
        if (
            Info is not PropertyInfo { GetMethod: { } wanted }
            || own.Info is not PropertyInfo { GetMethod: { } getter }
            || !type.GetInterfaces().Contains(_owner)
        )
        {
            return false;
        }

        var map = type.GetInterfaceMap(_owner);
        var index = Array.FindIndex(map.InterfaceMethods, wanted.HasSameMetadataDefinitionAs);
        return map.TargetMethods[index].HasSameMetadataDefinitionAs(getter);
    }

    private Func<object, object?> CompileReader()
    {
        var target = Expression.Parameter(typeof(object));
        var read = Expression.Convert(On(target), typeof(object));
        return Expression.Lambda<Func<object, object?>>(read, target).Compile();
    }
}
