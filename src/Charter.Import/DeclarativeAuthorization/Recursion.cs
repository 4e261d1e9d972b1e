using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>
/// Finds the cycles of <c>if_permitted_to</c> that a policy must bound: those that never leave the record, and those
/// that need two recursive steps at once.
/// </summary>
internal sealed class Recursion
{
    private readonly TypeNames _types;
    private readonly Dictionary<object, int> _groups;
    private readonly HashSet<int> _bounded = [];

    public Recursion(RuleSet rules, TypeNames types, PrivilegeLayout privileges)
    {
        _types = types;
        var asking = rules.Rules.Where(rule => rule.Conditions.OfType<PermissionCondition>().Any()).ToList();

        // A question, which is a type and a privilege, leads to the rules that answer it; a rule leads to those that it
        // asks.
        var answers =
            from rule in asking
            from context in rule.Contexts
            from privilege in privileges.Covered(rule, context.Name)
            select ((object)(types[context.Name], privilege), (object)rule);
        var questions =
            from rule in asking
            from condition in rule.Conditions.OfType<PermissionCondition>()
            from question in Questions(rule, condition)
            select (Edge: (Rule: (object)rule, Question: question), IsOnRecord: condition.Target is NilValue);
        var toRules = answers.ToList();
        var toQuestions = questions.ToList();
        _groups = Cycles.Groups(toRules.Concat(toQuestions.Select(step => step.Edge)));

        var onRecord = toQuestions.Where(step => step.IsOnRecord).Select(step => step.Edge).ToList();
        var groupsOnRecord = Cycles.Groups(toRules.Concat(onRecord));
        var stuck = onRecord.Where(edge => groupsOnRecord[edge.Rule] == groupsOnRecord[edge.Question]);
        _bounded.UnionWith(stuck.Select(edge => _groups[edge.Question]));
        _bounded.UnionWith(asking.Where(rule => StepsAtOnce(rule) > 1).Select(rule => _groups[rule]));
    }

    public bool NeedsBound(GemRule rule, PermissionCondition condition) =>
        StepsBack(rule, condition) > 0 && _bounded.Contains(_groups[rule]);

    private static IEnumerable<string?> LastSteps(RubyValue target) =>
        target switch
        {
            TextValue association => [association.Text],
            HashValue path => path.Entries.SelectMany(entry => LastSteps(entry.Value)),
            _ => [null],
        };

    private int StepsAtOnce(GemRule rule)
    {
        var steps = rule.Conditions.OfType<PermissionCondition>().Select(condition => StepsBack(rule, condition));
        return rule.JoinsByAnd ? steps.Sum() : steps.Max();
    }

    /// <summary>How many of the condition's paths may lead back to the rule.</summary>
    private int StepsBack(GemRule rule, PermissionCondition condition) =>
        LastSteps(condition.Target)
            .Count(association =>
                Questions(association, rule, condition).Any(question => _groups[question] == _groups[rule])
            );

    private IEnumerable<object> Questions(GemRule rule, PermissionCondition condition) =>
        LastSteps(condition.Target).SelectMany(association => Questions(association, rule, condition));

    /// <summary>The types and privileges that the condition may ask about at the end of one path.</summary>
    private IEnumerable<object> Questions(string? association, GemRule rule, PermissionCondition condition) =>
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
