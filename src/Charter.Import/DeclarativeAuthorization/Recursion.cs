using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Finds each <c>if_permitted_to</c> that can lead back to its own rule, since a policy must bound those.
/// </summary>
internal sealed class Recursion
{
    private readonly TypeNames _types;
    private readonly Dictionary<object, int> _groups;

    public Recursion(RuleSet rules, TypeNames types, PrivilegeLayout privileges)
    {
        _types = types;
        List<(object, object)> edges = [];
        foreach (var rule in rules.Rules.Where(rule => rule.Conditions.OfType<PermissionCondition>().Any()))
        {
            // A question, which is a type and a privilege, leads to the rules that answer it; a rule leads to those
            // that it asks.
            edges.AddRange(
                from context in rule.Contexts
                from privilege in privileges.Covered(rule, context.Name)
                select ((object)(types[context.Name], privilege), (object)rule)
            );
            edges.AddRange(
                from condition in rule.Conditions.OfType<PermissionCondition>()
                from question in Questions(rule, condition)
                select ((object)rule, question)
            );
        }

        _groups = Cycles.Groups(edges);
    }

    public bool LeadsBack(GemRule rule, PermissionCondition condition) =>
        Questions(rule, condition).Any(question => _groups[question] == _groups[rule]);

    private static IEnumerable<string?> LastSteps(RubyValue target) =>
        target switch
        {
            TextValue association => [association.Text],
            HashValue path => path.Entries.SelectMany(entry => LastSteps(entry.Value)),
            _ => [null],
        };

    /// <summary>The types and privileges that the condition may ask about.</summary>
    private IEnumerable<object> Questions(GemRule rule, PermissionCondition condition) =>
        from association in LastSteps(condition.Target)
        from context in ContextsOf(association, rule, condition)
        from privilege in condition.Privileges
        select (object)(_types.ClassOf(context), privilege);

    // Without the models, the name of an association is all there is to tell its type by.
    private IEnumerable<string> ContextsOf(string? association, GemRule rule, PermissionCondition condition)
    {
        var own = rule.Contexts.Select(context => context.Name);
        if (association is null)
        {
            return own;
        }

        var words = association.Split('_');
        var guesses = Enumerable
            .Range(0, Math.Min(words.Length, 8))
            .Select(skipped => Inflection.Plural(string.Join('_', words[skipped..])));
        if (guesses.Prepend(condition.Context).OfType<string>().FirstOrDefault(_types.Has) is { } named)
        {
            return [named];
        }

        return Inflection.NamesOwnType(association)
            ? own
            : own.Where(context => Inflection.Plural(association).EndsWith(context, StringComparison.Ordinal));
    }
}
