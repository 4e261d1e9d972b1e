using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Users;

namespace Charter.Hubs;

/// <summary>
/// Keeps a method's stream in the scope of its call, though SignalR reads it after the filters have ended.
/// </summary>
internal static class HubStreams
{
    private static readonly MethodInfo WrapMethod = typeof(HubStreams).GetMethod(
        nameof(Wrap),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    /// <summary>The result as it is, unless the method is declared to return a stream.</summary>
    public static object? ReadIn(ActingScope scope, MethodInfo method, object? result)
    {
        var declared = ResultTypeOf(method);
        return result is not null && Is(declared, typeof(IAsyncEnumerable<>))
            ? WrapMethod
                .MakeGenericMethod(declared.GenericTypeArguments)
                .Invoke(null, [scope, result, CancellationToken.None])
            : result;
    }

    public static bool IsStreaming(MethodInfo method)
    {
        var declared = ResultTypeOf(method);
        return Is(declared, typeof(System.Threading.Channels.ChannelReader<>))
            || declared.GetInterfaces().Append(declared).Any(type => Is(type, typeof(IAsyncEnumerable<>)));
    }

    private static Type ResultTypeOf(MethodInfo method) =>
        Is(method.ReturnType, typeof(Task<>)) || Is(method.ReturnType, typeof(ValueTask<>))
            ? method.ReturnType.GenericTypeArguments[0]
            : method.ReturnType;

    private static bool Is(Type type, Type definition) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == definition;

    private static async IAsyncEnumerable<T> Wrap<T>(
        ActingScope scope,
        IAsyncEnumerable<T> source,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        scope.Enter();
        await foreach (var item in source.WithCancellation(cancellation))
        {
            yield return item;

            // Each step starts anew in the flow of the reader.
            scope.Enter();
        }
    }
}
