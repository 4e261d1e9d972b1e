using System.Linq.Expressions;
using Charter.Language.Conditions;

namespace Charter.Reflection;

/// <summary>Reads <c>EF.Property</c> in a lambda as the member that it names. The call itself cannot run.</summary>
internal static class ShadowReads
{
    /// <summary>Null for any other code.</summary>
    public static MemberValue? MemberOf(HostValue host)
    {
        if (
            host is not { Code: HostCode { Lambda.Body: MethodCallExpression call }, Arguments: [var target] }
            || !IsEfProperty(call)
        )
        {
            return null;
        }

        var name = call.Arguments[1] is ConstantExpression constant
            ? (string)constant.Value!
            : Expression.Lambda<Func<string>>(call.Arguments[1]).Compile()();
        var owner = ClrType.Of(ClrType.TypeOf(target.Type));
        var declared = owner.FindMember(name) is { } member && member.Type == host.Type ? member : null;
        return new MemberValue(target, declared ?? ClrMember.Shadow(owner.Type, name, call.Type));
    }

    private static bool IsEfProperty(MethodCallExpression call) =>
        call.Method is { Name: "Property", DeclaringType.FullName: "Microsoft.EntityFrameworkCore.EF" };
}
