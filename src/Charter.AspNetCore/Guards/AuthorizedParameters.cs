namespace Charter.Guards;

internal static class AuthorizedParameters
{
    /// <summary>The <c>T</c> of an <see cref="Authorized{T}"/>. Null for any other type.</summary>
    public static Type? RecordTypeOf(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(Authorized<>)
            ? type.GenericTypeArguments[0]
            : null;
}
