using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Analysis.Matrix;

internal enum Verdict
{
    Never,
    Sometimes,
    Always,
}

/// <summary>What a user with one role may do.</summary>
/// <param name="Verdict">Always and never are proved.</param>
/// <param name="Condition">The condition in the policy's syntax, when the verdict is "sometimes".</param>
/// <param name="Rules">The allows and denies that bear on it.</param>
internal sealed record MatrixCell(Verdict Verdict, string? Condition, IReadOnlyList<Rule> Rules)
{
    public string Text => Condition ?? (Verdict == Verdict.Always ? "always" : "never");
}

/// <summary>One privilege on one resource.</summary>
/// <param name="Resource">Null stands for every resource that the policy does not name.</param>
/// <param name="Privilege">Null stands for every privilege that the policy does not name.</param>
/// <param name="Members">The members that the row is about.</param>
/// <param name="Cells">One for each role.</param>
internal sealed record MatrixRow(
    TypeSymbol? Resource,
    string? Privilege,
    MemberSet Members,
    IReadOnlyList<MatrixCell> Cells
);

/// <summary>Roles against resources and privileges. A column is a user who was given that role and no other.</summary>
internal sealed record AccessMatrix(IReadOnlyList<Role> Roles, IReadOnlyList<MatrixRow> Rows)
{
    /// <summary>
    /// Builds the matrix, with or without the app's types. A privilege that no rule bears on has no row, unless it is
    /// one of the four standard ones.
    /// </summary>
    /// <param name="model">The policy.</param>
    /// <param name="roles">The columns; all roles by default.</param>
    /// <param name="resources">The resources; by default all, and then those that the policy does not name.</param>
    /// <exception cref="OverBudgetException">
    /// The matrix is too large. Ask for fewer roles or resources.
    /// </exception>
    public static AccessMatrix Of(
        PolicyModel model,
        IReadOnlyList<Role>? roles = null,
        IReadOnlyList<TypeSymbol>? resources = null
    )
    {
        roles ??=
        [
            .. model.Roles.All.OrderBy(role => role != model.Roles.Anyone).ThenBy(role => role != model.Roles.Default),
        ];
        var builder = new MatrixBuilder(model, roles, (resources ?? model.Resources).Count);
        IEnumerable<TypeSymbol?> shown = resources
            ?? [.. model.Resources.OrderBy(resource => resource.Name, StringComparer.OrdinalIgnoreCase)];
        return new AccessMatrix(roles, [.. (resources is null ? shown.Append(null) : shown).SelectMany(builder.Rows)]);
    }
}
