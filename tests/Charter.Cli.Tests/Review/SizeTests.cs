using Charter.Analysis.Diff;
using Charter.Analysis.Matrix;

namespace Charter.Cli.Tests.Review;

/// <summary>
/// Work is limited in steps, so these show without a clock that large policies fit and hard ones end.
/// </summary>
public sealed class SizeTests
{
    private static readonly string Large =
        "privilege manage includes create, read, update, delete\n"
        + string.Concat(
            Enumerable
                .Range(0, 50)
                .Select(role =>
                    $"role r{role} {{ {(role % 5 == 0 ? "" : $"includes r{role - 1}")}\n"
                    + string.Concat(
                        Enumerable
                            .Range(0, 20)
                            .Select(rule =>
                                $"allow {(rule % 3 == 0 ? "manage" : "read, update(Name)")} "
                                + $"on T{((role * 4) + (rule * 11)) % 200} if Owner == user and Level > {rule} "
                                + $"or Flag{role}\n"
                            )
                    )
                    + "}\n"
                )
        )
        + string.Concat(
            Enumerable
                .Range(0, 200)
                .Select(type =>
                    $"resource T{type} {{ deny update if Archived "
                    + $"allow read if {(type < 10 ? "Public" : $"can read T{type % 10} and Shared")} }}\n"
                )
        );

    // No search by cases can show quickly that 13 pigeons do not fit into 12 holes.
    private static readonly string Pigeons =
        "role a { allow read on T if "
        + string.Join(
            " and ",
            [
                .. Enumerable
                    .Range(0, 13)
                    .Select(pigeon =>
                        $"({string.Join(" or ", Enumerable.Range(0, 12).Select(hole => $"P{pigeon}H{hole}"))})"
                    ),
                .. from hole in Enumerable.Range(0, 12)
                from a in Enumerable.Range(0, 13)
                from b in Enumerable.Range(0, a)
                select $"not (P{a}H{hole} and P{b}H{hole})",
            ]
        )
        + " }";

    [Fact]
    public void The_matrix_of_50_roles_and_200_resources_is_complete()
    {
        var matrix = AccessMatrix.Of(Policies.Bind(Large));

        Assert.Equal(200, matrix.Rows.Select(row => row.Resource).Distinct().Count());
        Assert.Equal(
            "(Owner == user and Level > 0 or Flag0) and not Archived",
            matrix.Rows.First(row => row.Privilege == "manage").Cells[2].Text
        );
    }

    [Fact]
    public void The_diff_of_50_roles_and_200_resources_finishes()
    {
        var diff = Policies.Diff(Large, Large.Replace("includes r48", "", StringComparison.Ordinal));

        Assert.Empty(diff.Doubts);
        Assert.False(diff.MayWiden);
        Assert.Equal(["R49"], diff.Findings.SelectMany(finding => finding.Users.Roles).Distinct());
    }

    [Fact]
    public void Every_rule_of_50_roles_and_200_resources_is_judged() =>
        Assert.Equal(
            ["CHR0604"],
            Policies.Lint("role r4 { allow read on T0 if Flag0 }\n" + Large).Select(warning => warning.Code)
        );

    [Fact]
    public void A_puzzle_is_given_up_on_and_nothing_is_claimed()
    {
        Assert.Equal(
            Doubt.TooHard,
            Assert.Single(Policies.Diff(Pigeons, "role a { }").Findings, finding => finding.Users.Roles is ["A"]).Doubt
        );
        Assert.Empty(Policies.Lint(Pigeons));
        Assert.EndsWith(
            "…",
            AccessMatrix.Of(Policies.Bind(Pigeons)).Rows.Single(row => row.Privilege == "read").Cells[2].Text,
            StringComparison.Ordinal
        );
    }
}
