namespace Charter.TestSupport.RandomPolicies.Model;

/// <summary>Copies of rows.</summary>
public static class Rows
{
    /// <summary>
    /// A copy with values and foreign keys only, as a query without <c>Include</c> gives it: references are null and
    /// collections empty.
    /// </summary>
    public static T Bare<T>(T row)
        where T : IEntity =>
        Copy(row, name => !Schema.Members(row.GetType()).Any(member => member.Name == name && member.IsEntity));

    /// <summary>A copy that points at the same related rows. They go on pointing at the original.</summary>
    public static T Shallow<T>(T row)
        where T : IEntity => Copy(row, _ => true);

    public static string Describe(IEntity? row) => row is null ? "nobody" : $"{row.GetType().Name} {row.Id}";

    private static T Copy<T>(T row, Func<string, bool> takes)
        where T : IEntity
    {
        var copy = (T)Activator.CreateInstance(row.GetType())!;
        foreach (var property in row.GetType().GetProperties().Where(property => takes(property.Name)))
        {
            property.SetValue(copy, property.GetValue(row));
        }

        return copy;
    }
}
