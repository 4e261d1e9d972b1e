using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Explanations;
using Charter.Language.Conditions;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Saves;

/// <summary>One question about one row of a save.</summary>
/// <param name="Kind">The kind of question.</param>
/// <param name="Privilege">The privilege.</param>
/// <param name="Type">The row's type.</param>
/// <param name="Row">The stored row, or for a create the new one.</param>
/// <param name="Changed">For a change, the new values.</param>
/// <param name="Member">Null stands for the whole row.</param>
internal readonly record struct RowQuestion(
    QuestionKind Kind,
    string Privilege,
    IEntityType Type,
    object Row,
    InMemoryRow? Changed = null,
    IPropertyBase? Member = null
)
{
    public Question For(RoleSet roles) => Of(roles, Kind, Privilege, Type, Member);

    public static Question Of(
        RoleSet roles,
        QuestionKind kind,
        string privilege,
        IEntityType type,
        IPropertyBase? member
    ) => roles.About(kind, privilege, ClrType.Of(type.ClrType), member is null ? [] : MemberNames.Of(member));
}

/// <summary>Answers and explains the questions of a save. An answer is null while facts are outstanding.</summary>
internal sealed class RowQuestions(RowInterpreter interpreter)
{
    private readonly Dictionary<(QuestionKind, string, IEntityType, IPropertyBase?), Condition> _lowered = [];
    private readonly Dictionary<(string, IEntityType), bool> _listsMembers = [];

    private RoleSet Roles => interpreter.Acting.Roles;

    /// <summary>
    /// Whether some rule for the privilege has a member list, so that each member is decided on its own.
    /// </summary>
    public bool ListsMembers(string privilege, IEntityType type)
    {
        if (!_listsMembers.TryGetValue((privilege, type), out var lists))
        {
            lists = Roles.ListedMembers(privilege, ClrType.Of(type.ClrType)).Count > 0;
            _listsMembers[(privilege, type)] = lists;
        }

        return lists;
    }

    public bool? Holds(RowQuestion question)
    {
        var lowered = Lowered(question);
        if (lowered is Truth truth)
        {
            return truth.Holds;
        }

        var answer = interpreter.Decide(lowered, question.Row, question.Changed);

        // A row that is not there passes no rule that reads it, whatever a `not` makes of its missing values.
        return question.Row is StoredRow { Found: false } ? false : answer;
    }

    /// <param name="question">What was refused.</param>
    /// <param name="key">The row's key, as a refusal shows it.</param>
    /// <param name="circumstance">What the caller may not expect to be decided at all.</param>
    public Refusal Explain(RowQuestion question, object? key, string? circumstance)
    {
        var labelled = Roles.Plan(question.For(Roles) with { Explained = true }).Lowered(interpreter.Schema);
        var tracer = new Tracer(interpreter, mostParts: 0);
        var rules = interpreter.Over(question.Row, () =>
            interpreter.Binding(1, question.Changed, null, () => tracer.Rules(labelled))
        );
        var name = question.Type.ShortName();
        var generated = UndecidedBy(question);
        var note = generated is null ? null : WhyUnknown(generated);
        var explanation = new Explanation(question.Privilege, name, allowed: false, rules, note);
        if (circumstance is not null)
        {
            var because = $"{explanation.Because}; {circumstance}";
            explanation = new Explanation(question.Privilege, name, allowed: false, rules, note) { Because = because };
        }

        var member = generated ?? question.Member;
        return new Refusal(explanation, question.Type.ClrType, key, member is null ? null : MemberNames.Of(member)[0]);
    }

    private static string WhyUnknown(IProperty column) =>
        GeneratedValues.IsComputed(column)
            ? $"a rule reads {column.Name}, which the database computes as it writes; "
                + "test the members that it is computed from"
            : $"a rule reads {column.Name}, which is left to the database's default "
                + "and is not known before the save; set it";

    /// <summary>The column that the database fills in, if the question is open for want of its value.</summary>
    private IProperty? UndecidedBy(RowQuestion question)
    {
        var lowered = Lowered(question);
        if (
            (question.Changed ?? question.Row) is not InMemoryRow row
            || interpreter.Holds(lowered, question.Row, question.Changed) is not null
        )
        {
            return null;
        }

        var reads = new RowReads(lowered, question.Changed is null ? 0 : 1, interpreter.Schema.Map);
        return reads.Members.OfType<IProperty>().FirstOrDefault(column => IsUnknown(row, column));
    }

    private static bool IsUnknown(InMemoryRow row, IProperty column) =>
        column.DeclaringType.IsAssignableFrom(row.Type)
        && (
            row.Stored is null
                ? GeneratedValues.OnInsert(column, row.Entry!.Property(column).CurrentValue) == Interpreter.Unknown
                : GeneratedValues.IsComputed(column)
        );

    private Condition Lowered(RowQuestion question)
    {
        var key = (question.Kind, question.Privilege, question.Type, question.Member);
        if (!_lowered.TryGetValue(key, out var lowered))
        {
            lowered = Roles.Plan(question.For(Roles)).Lowered(interpreter.Schema);
            _lowered[key] = lowered;
        }

        return lowered;
    }
}
