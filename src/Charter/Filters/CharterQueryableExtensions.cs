namespace Charter;

/// <summary>Filters queries by the policy.</summary>
public static class CharterQueryableExtensions
{
    /// <summary>
    /// Keeps the records on which the user has the privilege. The query can go on with <c>Where</c>, <c>OrderBy</c>,
    /// <c>Skip</c> and the rest.
    /// </summary>
    /// <exception cref="UntranslatableRuleException">A rule that the list needs cannot become SQL.</exception>
    public static IQueryable<T> Permitted<T>(this IQueryable<T> source, Access access, string privilege)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(access);
        ArgumentException.ThrowIfNullOrWhiteSpace(privilege);

        // Objects in memory are checked, not translated, so a relation that is not loaded is noticed.
        return source.Provider is EnumerableQuery
            ? source.Where(record => record != null && access.Can(privilege, record))
            : source.Where(access.Filter<T>(privilege));
    }
}
