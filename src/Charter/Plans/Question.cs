using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Types;

namespace Charter.Plans;

internal enum QuestionKind
{
    /// <summary>The privilege, for at least one member.</summary>
    Privilege,

    /// <summary>The privilege for one member.</summary>
    Member,

    /// <summary>A change of one member, from the stored row to new values.</summary>
    Change,

    /// <summary>That no deny holds, with or without an allow.</summary>
    Undenied,

    /// <summary>That no deny holds for a change of one member, with or without an allow.</summary>
    UndeniedChange,
    Relation,
}

/// <summary>What a plan answers.</summary>
/// <param name="Kind">The kind of question.</param>
/// <param name="Name">
/// A relation's name, or a privilege's key. All privileges that the policy does not know share the empty one.
/// </param>
/// <param name="Type">The type of the record.</param>
/// <param name="Member">Null stands for any member that no rule lists.</param>
/// <param name="Explained">Whether the plan keeps its labels.</param>
internal readonly record struct Question(
    QuestionKind Kind,
    string Name,
    TypeSymbol Type,
    string? Member = null,
    bool Explained = false
)
{
    public Condition AskOf(Expander expander) =>
        Kind switch
        {
            QuestionKind.Privilege => expander.Decision(Name, Type),
            QuestionKind.Member => expander.Decision(Name, Type, Member),
            QuestionKind.Change => expander.Change(Type, Member),
            QuestionKind.Undenied => expander.Undenied(Name, Type),
            QuestionKind.UndeniedChange => expander.UndeniedChange(Type, Member),
            _ => expander.Relation(Name, Type),
        };
}
