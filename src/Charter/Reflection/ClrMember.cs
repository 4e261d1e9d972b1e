using System.Linq.Expressions;
using System.Reflection;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>A property, field or parameterless method.</summary>
internal sealed class ClrMember(MemberInfo info) : MemberSymbol
{
    private Func<object, object?>? _read;

    public MemberInfo Info { get; } = info;

    /// <summary>The type as declared, which may be nullable.</summary>
    public Type DeclaredType { get; } =
        info switch
        {
            PropertyInfo property => property.PropertyType,
            FieldInfo field => field.FieldType,
            _ => ((MethodInfo)info).ReturnType,
        };

    public override string Name => Info.Name;

    public override TypeSymbol Type => ClrType.Of(DeclaredType);

    public override bool IsMethod => Info is MethodInfo;

    /// <summary>The foreign key that stands beside this reference by convention, if any.</summary>
    public ClrMember? ForeignKey => Conventions.ForeignKeyOf(this);

    public Expression On(Expression target)
    {
        var owner = Info.DeclaringType!;
        var instance =
            owner.IsAssignableFrom(target.Type) && !(target.Type.IsValueType && owner != target.Type)
                ? target
                : Expression.Convert(target, owner);
        return Info is MethodInfo method
            ? Expression.Call(instance, method)
            : Expression.MakeMemberAccess(instance, Info);
    }

    public object? Read(object target) => (_read ??= CompileReader())(target);

    /// <summary>
    /// This member as <paramref name="type"/> declares it. LINQ providers know a class's members, not an interface's.
    /// </summary>
    public ClrMember SeenFrom(Type type) =>
        Info.DeclaringType!.IsInterface
        && !type.IsInterface
        && ClrType.Of(type).FindMember(Name) is ClrMember own
        && Implements(type, own)
            ? own
            : this;

    public override bool Equals(object? obj) =>
        obj is ClrMember other
        && other.Info.DeclaringType == Info.DeclaringType
        && other.Info.HasSameMetadataDefinitionAs(Info);

    public override int GetHashCode() => HashCode.Combine(Info.DeclaringType, Info.Name);

    private bool Implements(Type type, ClrMember own)
    {
        if (
            Info is not PropertyInfo { GetMethod: { } wanted }
            || own.Info is not PropertyInfo { GetMethod: { } getter }
            || !type.GetInterfaces().Contains(Info.DeclaringType)
        )
        {
            return false;
        }

        var map = type.GetInterfaceMap(Info.DeclaringType!);
        return map.TargetMethods[Array.FindIndex(map.InterfaceMethods, wanted.HasSameMetadataDefinitionAs)]
            .HasSameMetadataDefinitionAs(getter);
    }

    private Func<object, object?> CompileReader()
    {
        var target = Expression.Parameter(typeof(object));
        return Expression
            .Lambda<Func<object, object?>>(Expression.Convert(On(target), typeof(object)), target)
            .Compile();
    }
}
