using Charter.Language.Conditions;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Model;

/// <summary>A rule on one resource. A rule that names several becomes one for each.</summary>
internal sealed class Rule
{
    /// <summary>The rule's place in the policy, which fixes the order of tests and so the SQL text.</summary>
    public required int Index { get; init; }

    public required bool IsDeny { get; init; }

    /// <summary>Null for a rule in a resource block.</summary>
    public required Role? Role { get; init; }

    /// <summary>Null for <c>everything</c>.</summary>
    public required IReadOnlyList<Grant>? Grants { get; init; }

    /// <summary><see cref="BuiltInTypes.AnyResource"/> for a rule on every resource.</summary>
    public required TypeSymbol Resource { get; init; }

    /// <summary>
    /// True for the stand-in of a deny on <c>*</c> that reads the record. It holds for the types that the policy does
    /// not name, against which the condition was never checked.
    /// </summary>
    public bool OnlyUnnamedTypes { get; init; }

    /// <summary>
    /// True for a rule on <c>*</c> that seemed to read the record, and so was bound for each resource.
    /// </summary>
    public bool IsCopyOfStar { get; init; }

    /// <summary>A condition over <see cref="Variable"/> 0.</summary>
    public required Condition If { get; init; }

    public required Condition? Then { get; init; }

    public required Location Location { get; init; }
}

/// <summary>A privilege's key, and the members that it is limited to, if any.</summary>
internal sealed record Grant(string Privilege, IReadOnlyList<string>? Members);
