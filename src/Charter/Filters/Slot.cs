using System.Linq.Expressions;
using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.Filters;

/// <summary>Something that the process works out for each query, and that reaches SQL as a parameter.</summary>
/// <param name="Source">A condition, a value or a set that depends on no record.</param>
/// <param name="Placeholder">What stands for it in the filter.</param>
/// <param name="Origin">The test that needs it.</param>
/// <param name="Adapt">Turns a value, or each value of a set, into the form that its column needs.</param>
/// <param name="HasPlaceholderValue">False passes a null on as it is.</param>
internal sealed record Slot(
    Node Source,
    ParameterExpression Placeholder,
    Origin? Origin,
    Func<object, object>? Adapt,
    bool HasPlaceholderValue
)
{
    // A missing value travels as a stand-in beside a flag that is false. A null would give that user an SQL text of
    // their own.
    private readonly object? _placeholderValue = PlaceholderValue(Placeholder.Type);

    public object? Read(Interpreter user)
    {
        var content = user.Require(Source, Origin) ?? (HasPlaceholderValue ? _placeholderValue : null);
        if (Source is not SetValue)
        {
            return content is null ? null : Adapted(content);
        }

        var values = (List<object>)content!;
        var set = Array.CreateInstanceFromArrayType(Placeholder.Type, values.Count);
        for (var i = 0; i < values.Count; i++)
        {
            set.SetValue(Adapted(values[i]), i);
        }

        return set;
    }

    private static object? PlaceholderValue(Type type) =>
        type switch
        {
            _ when type == typeof(string) => "",
            _ when type == typeof(DateTime) => DateTime.UnixEpoch,
            { IsEnum: true } when Enum.GetValues(type) is { Length: > 0 } named => named.GetValue(0),
            _ => type.Default(),
        };

    // PostgreSQL takes instants only in UTC.
    private object Adapted(object value) =>
        value is DateTimeOffset instant ? instant.ToUniversalTime() : Adapt?.Invoke(value) ?? value;
}

/// <summary>A filter as a LINQ expression over <paramref name="Subject"/>, with a placeholder for each slot.</summary>
internal sealed record FilterTemplate(ParameterExpression Subject, Expression Body, IReadOnlyList<Slot> Slots)
{
    /// <summary>
    /// The test of <paramref name="subject"/>, with the slots' values read from <paramref name="parameters"/>.
    /// </summary>
    public Expression Apply(Expression subject, IReadOnlyList<Expression> parameters)
    {
        var replacements = new Dictionary<Expression, Expression>(Slots.Count + 1) { [Subject] = subject };
        for (var i = 0; i < Slots.Count; i++)
        {
            replacements[Slots[i].Placeholder] = parameters[i];
        }

        return Body.Replace(node => node is ParameterExpression ? replacements.GetValueOrDefault(node) : null);
    }
}
