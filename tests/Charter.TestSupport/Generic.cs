using System.Reflection;

namespace Charter.TestSupport;

/// <summary>Calls a generic method for a type that is known only at run time.</summary>
public static class Generic
{
    /// <summary>
    /// Calls the method behind <paramref name="sample"/>, with <paramref name="type"/> in place of its type argument.
    /// </summary>
    public static TResult Call<TResult>(Type type, Delegate sample, params object?[] arguments) =>
        (TResult)
            sample
                .Method.GetGenericMethodDefinition()
                .MakeGenericMethod(type)
                .Invoke(sample.Target, BindingFlags.DoNotWrapExceptions, null, arguments, null)!;
}
