using System.Collections;
using Charter.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// The values of the user and of the context that went into some fetched facts. Those facts hold only while the values
/// stay the same.
/// </summary>
internal sealed class UserSnapshot
{
    private readonly HashSet<Condition> _conditions = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Node, object?> _contents = [];

    /// <summary>Notes the parameters of a condition that SQL is about to be asked.</summary>
    public void Add(Condition condition, ContextInterpreter user)
    {
        if (!_conditions.Add(condition))
        {
            return;
        }

        foreach (var parameter in ParametersOf(condition).Where(parameter => !_contents.ContainsKey(parameter)))
        {
            _contents[parameter] = ContentOf(parameter, user);
        }
    }

    /// <summary>Notes what the app's query filters read of the context, such as a tenant's id.</summary>
    public void AddQueryFilters(ContextInterpreter user)
    {
        foreach (var value in ContextValue.InQueryFilters(user.Schema.Map))
        {
            _contents[value] = ContentOf(value, user);
        }
    }

    public bool IsCurrent(ContextInterpreter user)
    {
        foreach (var (parameter, content) in _contents)
        {
            if (!StructuralComparisons.StructuralEqualityComparer.Equals(content, ContentOf(parameter, user)))
            {
                return false;
            }
        }

        return true;
    }

    private static IEnumerable<Node> ParametersOf(Node node) =>
        node switch
        {
            Constant or Truth => [],
            { IsUserOnly: true } => [node],
            _ => node.Children.SelectMany(ParametersOf),
        };

    // A collection is copied, since the app may change it in place.
    private static object? ContentOf(Node parameter, Interpreter user)
    {
        try
        {
            var content = parameter is Condition condition ? user.Holds(condition) : user.Read((Value)parameter);
            return content is IEnumerable elements and not string ? elements.Cast<object?>().ToArray() : content;
        }
        catch (Exception error) when (error is RuleEvaluationException || parameter is ContextValue)
        {
            // A query that needs this value throws the same, and one that does not need it must not.
            return error.GetType();
        }
    }
}
