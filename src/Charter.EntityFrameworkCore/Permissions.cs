using Charter.Language.Syntax;
using Charter.Reflection;

namespace Charter;

/// <summary>
/// A record with the user's privileges on it, as <see cref="CharterPermissionsExtensions.WithPermissions"/> selected
/// them.
/// </summary>
public sealed class Permissions<T>
    where T : class
{
    internal Permissions() { }

    /// <summary>The record.</summary>
    public T Record { get; internal set; } = null!;

    /// <summary>The answer for each selected privilege, under the name that the query gave it.</summary>
    public IReadOnlyDictionary<string, bool> Privileges =>
        Asked.Zip(Answers).DistinctBy(answer => answer.First).ToDictionary();

    internal string[] Asked { get; set; } = [];

    internal string[] Keys { get; set; } = [];

    internal bool[] Answers { get; set; } = [];

    /// <summary>Whether the user has one of the selected privileges.</summary>
    /// <exception cref="ArgumentException">The query did not select this privilege.</exception>
    public bool Can(string privilege)
    {
        var index = Array.IndexOf(Keys, Names.Key(privilege));
        if (index < 0)
        {
            throw new ArgumentException(
                $"The query did not select '{privilege}'. Pass it to WithPermissions.",
                nameof(privilege)
            );
        }

        return Answers[index];
    }
}

/// <summary>Selects permissions together with rows.</summary>
public static class CharterPermissionsExtensions
{
    /// <summary>Selects each record with the answer for each privilege, in the same SQL.</summary>
    public static IQueryable<Permissions<T>> WithPermissions<T>(
        this IQueryable<T> source,
        Access access,
        params string[] privileges
    )
        where T : class
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(access);
        ArgumentNullException.ThrowIfNull(privileges);
        string[] asked = [.. privileges];
        var keys = Array.ConvertAll(privileges, Names.Key);
        if (source.Provider is EnumerableQuery)
        {
            return source.Select(record => new Permissions<T>
            {
                Record = record,
                Asked = asked,
                Keys = keys,
                Answers = asked.Select(privilege => access.Can(privilege, record)).ToArray(),
            });
        }

        Expression<Func<T, Permissions<T>>> select = record => new Permissions<T>
        {
            Record = record,
            Asked = asked,
            Keys = keys,
            Answers = new bool[0],
        };
        var answers = privileges
            .Select(access.Filter<T>)
            .Select(filter => filter.Body.Replace(node => node == filter.Parameters[0] ? select.Parameters[0] : null));
        var array = Expression.NewArrayInit(typeof(bool), answers);
        var withAnswers = select.Replace(node => node is NewArrayExpression ? array : null);
        return source.Select((Expression<Func<T, Permissions<T>>>)withAnswers);
    }
}
