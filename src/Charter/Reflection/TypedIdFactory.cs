using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>Makes a strongly typed id from the value that it holds.</summary>
internal sealed class TypedIdFactory
{
    private const BindingFlags AnyInstance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly ConditionalWeakTable<Type, StrongBox<TypedIdFactory?>> Known = [];

    private readonly Func<object, object?> _create;

    private TypedIdFactory(Type type, ClrMember member)
    {
        ValueType = member.DeclaredType.Plain();
        var boxed = Expression.Parameter(typeof(object));
        var id = Creation(type, member, Expression.Convert(boxed, member.DeclaredType));
        _create = Expression.Lambda<Func<object, object?>>(Expression.Convert(id, typeof(object)), boxed).Compile();
    }

    /// <summary>The type of the value that the id holds.</summary>
    public Type ValueType { get; }

    /// <summary>Null when the type is no typed id.</summary>
    public static TypedIdFactory? For(Type type) =>
        Known
            .GetValue(type, static type =>
                new(TypedIds.ValueOf(ClrType.Of(type)) is ClrMember member ? new TypedIdFactory(type, member) : null)
            )
            .Value;

    /// <summary>The id, or null when its own validation rejects the value.</summary>
    public object? Create(object value)
    {
        try
        {
            return _create(value);
        }
        catch (Exception error) when (IsRejection(error))
        {
            return null;
        }
    }

    // Libraries that generate ids each have an exception of their own for a value that is not valid.
    private static bool IsRejection(Exception error) =>
        error is ArgumentException or FormatException or OverflowException
        || error.GetType().Name.EndsWith("ValidationException", StringComparison.Ordinal);

    /// <summary>The ways that the type offers to everybody come first, since those may normalise the value.</summary>
    private static Expression Creation(Type type, ClrMember member, Expression value)
    {
        var constructor = type.GetConstructors(AnyInstance).FirstOrDefault(TakesValue);
        if (constructor is { IsPublic: true })
        {
            return Expression.New(constructor, value);
        }

        var factory = type.GetMethods(BindingFlags.Public | BindingFlags.Static)
            .FirstOrDefault(method =>
                method.Name is "From" or "Create" or "Of" && method.ReturnType == type && TakesValue(method)
            );
        if (factory is not null)
        {
            return Expression.Call(factory, value);
        }

        if (constructor is not null)
        {
            return Expression.New(constructor, value);
        }

        var canStartEmpty = type.IsValueType || type.GetConstructor(AnyInstance, []) is not null;
        if (canStartEmpty && member.Info is PropertyInfo { CanWrite: true } or FieldInfo { IsInitOnly: false })
        {
            return Expression.MemberInit(Expression.New(type), Expression.Bind(member.Info, value));
        }

        throw new InvalidOperationException(
            $"A claim is compared with a {type.Name}, and there is no way to make one. "
                + $"Give it a constructor that takes its {member.Name}."
        );

        bool TakesValue(MethodBase method) =>
            method.GetParameters() is [var only] && only.ParameterType == member.DeclaredType;
    }
}
