using System.Linq.Expressions;
using Charter.Language.Conditions;

namespace Charter.Filters;

/// <summary>
/// Writes a text test for a provider of which nothing is known. A prefix or suffix is cut out and compared, since
/// SQLite's LIKE ignores case and .NET's own overloads go by culture.
/// </summary>
internal static class PortableText
{
    public static Expression Write(TextOperator test, Expression text, Expression part)
    {
        if (test == TextOperator.Contains)
        {
            return Expression.Call(text, ((Func<string, bool>)"".Contains).Method, part);
        }

        // Measured beside the text, the part is counted by the database too, to which a surrogate pair is one
        // character.
        var both = Expression.Add(text, part, ((Func<string, string, string>)string.Concat).Method);
        var length = Length(text);
        var partLength = Expression.Subtract(Length(both), length);
        Expression start =
            test == TextOperator.StartsWith ? Expression.Constant(0) : Expression.Subtract(length, partLength);
        var piece = Expression.Call(text, nameof(string.Substring), null, start, partLength);
        return Expression.AndAlso(Expression.LessThanOrEqual(partLength, length), Expression.Equal(piece, part));
    }

    private static MemberExpression Length(Expression text) => Expression.Property(text, nameof(string.Length));
}
