using Charter.Checks;
using Charter.Explanations;
using Charter.Plans;
using Charter.Reflection;

namespace Charter;

// Questions of which a part is still open: all of a record but its parent, or an input.
public sealed partial class Access
{
    /// <summary>
    /// Whether the user could have the privilege on some record that belongs to a parent, as in "may I create a talk in
    /// this conference?". True promises nothing about a given record.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A <typeparamref name="T"/> has no way to such a parent, or several.
    /// </exception>
    public bool CanSomeIn<T>(string privilege, object parent)
        where T : class => CanSomeIn(privilege, typeof(T), parent, null, async: false, default).Now();

    /// <inheritdoc cref="CanSomeIn{T}(string, object)"/>
    public ValueTask<bool> CanSomeInAsync<T>(
        string privilege,
        object parent,
        CancellationToken cancellationToken = default
    )
        where T : class => CanSomeIn(privilege, typeof(T), parent, null, async: true, cancellationToken);

    /// <summary>Without a <paramref name="path"/>, the type must have just one to the parent.</summary>
    internal ValueTask<bool> CanSomeIn(
        string privilege,
        Type type,
        object parent,
        ParentPath? path,
        bool async,
        CancellationToken cancellation
    )
    {
        ArgumentNullException.ThrowIfNull(parent);
        var plan = (path ?? OnlyPath(type, parent)).Bind(Roles.Plan(privilege, type));
        var decision = Evaluator.Run(
            this,
            interpreter => WithParent(interpreter, parent, () => Could(interpreter, plan)),
            async,
            cancellation
        );
        return Observed(privilege, type, decision);

        static bool Could(Interpreter interpreter, Plan plan) =>
            interpreter.Holds(plan.Lowered(interpreter.Schema)) ?? true;
    }

    /// <summary>
    /// The exception for a failed <see cref="CanSomeIn{T}(string, object)"/>, which the observer has heard of.
    /// </summary>
    internal async ValueTask<AccessDeniedException> RefuseIn(
        string privilege,
        Type type,
        object parent,
        ParentPath path,
        CancellationToken cancellation
    )
    {
        var question = new Question(QuestionKind.Privilege, Policy.Planner.KeyOf(privilege), RoleSet.ResourceOf(type));
        var plan = path.Bind(Roles.Plan(question with { Explained = true }));
        var rules = await Evaluator.Run(this, Trace, async: true, cancellation).ConfigureAwait(false);
        var explanation = new Explanation(privilege, Roles.Context?.Name ?? type.Name, allowed: false, rules);
        return Refuse([new Refusal(explanation, type, null)]);

        List<ExplanationStep> Trace(Interpreter interpreter) =>
            WithParent(interpreter, parent, () => new Tracer(interpreter).Rules(plan.Lowered(interpreter.Schema)));
    }

    /// <summary>
    /// Whether some input could give the user a privilege on a record, or on a context given by its name.
    /// </summary>
    internal ValueTask<bool> CanWithSomeInput(string privilege, object subject, CancellationToken cancellation)
    {
        var plan = Roles.Plan(Ask(privilege, subject));
        return Evaluator.Run(this, Could, async: true, cancellation);

        bool Could(Interpreter interpreter)
        {
            var record = subject is string ? Interpreter.Unknown : interpreter.Subject(subject);
            return interpreter.Holds(plan.Lowered(interpreter.Schema), record) ?? true;
        }
    }

    private static T WithParent<T>(Interpreter interpreter, object parent, Func<T> read) =>
        interpreter.Binding(ParentPath.Index, interpreter.Subject(parent), null, () =>
            interpreter.Over(Interpreter.Unknown, read)
        );

    private static ParentPath OnlyPath(Type type, object parent)
    {
        var parentType = parent.GetType().Unproxied();
        var paths = ParentPath.Between(type, parentType);
        if (paths is [var only])
        {
            return only;
        }

        var names = string.Join(", ", paths.Select(path => path.Reference ?? path.ForeignKey));
        var message =
            paths.Count == 0
                ? $"A {type.Name} has no reference to a {parentType.Name}. Give it one, or a {parentType.Name}Id."
                : $"A {type.Name} points to a {parentType.Name} in several ways: {names}. Ask Can about a new one.";
        throw new ArgumentException(message, nameof(parent));
    }
}
