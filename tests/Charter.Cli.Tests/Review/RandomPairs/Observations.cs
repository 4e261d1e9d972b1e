using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.Cli.Tests.Review.RandomPairs;

/// <summary>One answer of the reference evaluator that differs between two policies.</summary>
internal sealed record Observation(
    Person? User,
    string Privilege,
    string? Member,
    IEntity Row,
    Type Resource,
    bool IsGain
)
{
    public override string ToString() =>
        $"roles [{string.Join(", ", User?.Roles ?? ["(visitor)"])}] {(IsGain ? "gain" : "lose")} "
        + $"{Privilege}({Member}) on {Resource.Name} {Row.Id}";
}

internal static class Observations
{
    /// <summary>
    /// Asks both policies about every user and privilege on a quarter of the rows, with a random member and update of
    /// each.
    /// </summary>
    public static IEnumerable<Observation> Between(PolicyTree old, PolicyTree @new, RandomWorld world, int seed)
    {
        var random = new Random(seed);
        var listed = new[] { old, @new }
            .SelectMany(policy =>
                policy.Roles.SelectMany(role => role.Rules).Concat(policy.Resources.SelectMany(block => block.Rules))
            )
            .SelectMany(rule => rule.Grants)
            .SelectMany(grant => grant.Members)
            .Append(nameof(IEntity.Id))
            .ToList();
        foreach (var user in world.Users)
        {
            foreach (var row in world.Rows.Where(_ => random.Next(4) == 0))
            {
                var context = row is Doc && random.Next(4) == 0 ? typeof(DocCover) : null;
                var before = new ReferenceEvaluator(old, user) { Context = context };
                var after = new ReferenceEvaluator(@new, user) { Context = context };
                var member = listed[random.Next(listed.Count)];
                var peers = world.Rows.Where(other => other.GetType() == row.GetType()).ToList();
                var changed = peers[random.Next(peers.Count)];
                List<(string Privilege, string? Member, Func<ReferenceEvaluator, bool> Ask)> questions =
                [
                    .. Domain
                        .Privileges.Concat([Domain.CyclicPrivilege, "unnamed"])
                        .Select(privilege =>
                            (
                                privilege,
                                (string?)null,
                                (Func<ReferenceEvaluator, bool>)(each => each.Can(privilege, row))
                            )
                        ),
                    ("create", member, each => each.CanCreate(row, member)),
                    ("update", member, each => each.CanChange(row, member)),
                    ("update", member, each => each.CanUpdate(row, changed, member)),
                ];
                foreach (var question in questions.Where(question => question.Ask(before) != question.Ask(after)))
                {
                    yield return new Observation(
                        user,
                        question.Privilege,
                        question.Member,
                        row,
                        context ?? row.GetType(),
                        question.Ask(after)
                    );
                }
            }
        }
    }
}
