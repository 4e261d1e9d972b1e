using System.Reflection;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>A compiled query gives one value or a sequence, each at once or asynchronously.</summary>
internal static class ResultShape
{
    /// <summary>The type of the value, or of each row.</summary>
    public static Type ElementOf<TResult>() => Of<TResult>().Element;

    /// <summary>
    /// Of a class's generic methods <c>One</c>, <c>OneAsync</c>, <c>Rows</c> and <c>RowsAsync</c>, the one that fits.
    /// </summary>
    public static Func<TResult, TState, TResult> Handler<TResult, TState>(Type owner)
    {
        var (name, element) = Of<TResult>();
        return owner
            .GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(element)
            .CreateDelegate<Func<TResult, TState, TResult>>();
    }

    private static (string Method, Type Element) Of<TResult>()
    {
        var type = typeof(TResult);
        var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        if (definition == typeof(IEnumerable<>))
        {
            return ("Rows", type.GenericTypeArguments[0]);
        }

        if (definition == typeof(IAsyncEnumerable<>))
        {
            return ("RowsAsync", type.GenericTypeArguments[0]);
        }

        return definition == typeof(Task<>) ? ("OneAsync", type.GenericTypeArguments[0]) : ("One", type);
    }
}
