using Charter.Reflection;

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

    /// <summary>
    /// Keeps the records to which the user stands in a relation of the policy, as
    /// <see cref="Access.Is(string, object)"/> would. A relation grants nothing by itself: no rule is asked.
    /// </summary>
    /// <exception cref="ArgumentException">The policy has no such relation for the type.</exception>
    /// <exception cref="UntranslatableRuleException">The relation cannot become SQL.</exception>
    public static IQueryable<T> WhereUserIs<T>(this IQueryable<T> source, Access access, string relation)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(access);
        var plan = access.PlanOfRelation(relation, ClrType.Of(typeof(T)));
        return source.Provider is EnumerableQuery
            ? source.Where(record => record != null && access.Is(relation, record))
            : source.Where(access.Evaluator.Filter<T>(access, plan));
    }
}
