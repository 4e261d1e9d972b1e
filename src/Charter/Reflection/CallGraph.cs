using System.Linq.Expressions;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Charter.Language.Types;

namespace Charter.Reflection;

/// <summary>
/// Finds the fields that the app's code may read, by following the calls in its IL. It finds too many rather than too
/// few. It does not follow reflection, or a delegate that was made elsewhere.
/// </summary>
internal static class CallGraph
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly Dictionary<short, OpCode> OpCodesByValue = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    /// <summary>The members that a lambda uses, and the methods of the delegates that it has captured.</summary>
    public static List<MemberInfo> RootsOf(LambdaExpression lambda)
    {
        List<MemberInfo> roots = [];
        lambda.Replace(node =>
        {
            if (CapturedBy(node) is Delegate captured)
            {
                roots.Add(captured.Method);
            }
            else if (((node as MemberExpression)?.Member ?? (node as MethodCallExpression)?.Method) is { } used)
            {
                roots.Add(used);
            }

            return null;
        });
        return roots;
    }

    /// <param name="roots">The properties, fields and methods to start from.</param>
    /// <param name="implementers">The classes in which to look for what overrides or implements a method.</param>
    public static HashSet<FieldInfo> FieldsReadFrom(IEnumerable<MemberInfo> roots, IReadOnlyList<Type> implementers)
    {
        var reached = Language.Model.Graph.Reach(roots, member => UsedBy(member, implementers));
        return [.. reached.OfType<FieldInfo>()];
    }

    private static object? CapturedBy(Expression node) =>
        node switch
        {
            ConstantExpression constant => constant.Value,
            MemberExpression { Member: FieldInfo field, Expression: ConstantExpression { Value: { } closure } } =>
                field.GetValue(closure),
            _ => null,
        };

    private static IEnumerable<MemberInfo> UsedBy(MemberInfo member, IReadOnlyList<Type> implementers)
    {
        if (member is PropertyInfo property)
        {
            return property.GetMethod is { } getter ? [getter] : [];
        }

        if (
            member is not MethodBase { DeclaringType: { } owner } method
            || MetadataNames.IsPlatform(owner.Assembly.GetName().Name ?? "")
        )
        {
            return [];
        }

        // The body of an iterator lies in the other methods of the class that the compiler made for it.
        var isStateMachine =
            method is ConstructorInfo
            && owner.IsDefined(typeof(CompilerGeneratedAttribute))
            && owner.GetInterfaces().Length > 0;
        var others = isStateMachine ? owner.GetMethods(Declared) : Overrides(method, implementers);
        return [.. Operands(method), .. others];
    }

    private static IEnumerable<MethodInfo> Overrides(MethodBase method, IReadOnlyList<Type> implementers)
    {
        if (!method.IsVirtual)
        {
            return [];
        }

        // An explicit implementation has the interface's name in front of its own.
        return implementers
            .Where(method.DeclaringType!.IsAssignableFrom)
            .SelectMany(type => type.SelfAndBases())
            .SelectMany(type => type.GetMethods(Declared))
            .Where(other =>
                other.Name == method.Name || other.Name.EndsWith("." + method.Name, StringComparison.Ordinal)
            );
    }

    /// <summary>The methods that a method's IL calls or takes the address of, and the fields that it loads.</summary>
    private static IEnumerable<MemberInfo> Operands(MethodBase method)
    {
        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        var typeArguments = method.DeclaringType!.GetGenericArguments();
        var methodArguments = method.IsGenericMethod ? method.GetGenericArguments() : null;
        for (var at = 0; at < code.Length; )
        {
            var operation = OpCodesByValue[code[at] == 0xFE ? (short)(0xFE00 | code[at + 1]) : code[at]];
            at += operation.Size;
            if (
                operation.OperandType == OperandType.InlineMethod
                || operation == OpCodes.Ldfld
                || operation == OpCodes.Ldflda
            )
            {
                yield return Definition(
                    method.Module.ResolveMember(BitConverter.ToInt32(code, at), typeArguments, methodArguments)!
                );
            }

            at += OperandSize(operation.OperandType, code, at);
        }
    }

    // A generic method that calls itself with ever longer type arguments would otherwise have no end.
    private static MemberInfo Definition(MemberInfo member) =>
        member is MethodInfo { IsGenericMethod: true } method ? method.GetGenericMethodDefinition() : member;

    private static int OperandSize(OperandType type, byte[] code, int at) =>
        type switch
        {
            OperandType.InlineNone => 0,
            OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
            OperandType.InlineVar => 2,
            OperandType.InlineI8 or OperandType.InlineR => 8,
            OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(code, at)),
            _ => 4,
        };
}
