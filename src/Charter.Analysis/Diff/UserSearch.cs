using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Conditions;

namespace Charter.Analysis.Diff;

/// <summary>Finds the users for whom one condition can hold while another does not.</summary>
internal sealed class UserSearch(Condition holds, Condition fails, Versions versions, Reasoner reasoner, Budget budget)
{
    private const int MostCombinations = 8;
    private const long StepsPerFinding = 50;

    private readonly Dictionary<string, Answer> _answers = [];
    private List<RoleTest>? _tests;

    /// <summary>
    /// Each kind of user for whom that is not refuted, but for those already known and those who have their roles and
    /// more.
    /// </summary>
    public List<(UserClass Users, Answer Answer)> Run(IEnumerable<UserClass> known)
    {
        if (reasoner.Refutes(holds, Condition.Not(fails)))
        {
            return [];
        }

        var seen = new HashSet<UserClass>(known);
        List<(UserClass Users, Answer Answer)> found =
        [
            .. versions
                .Users.Where(who => !seen.Contains(who))
                .Select(who => (who, Try(who)))
                .Where(entry => entry.Item2 != Answer.No),
        ];
        budget.Spend((found.Count * StepsPerFinding) + (versions.Users.Count * 4L));
        var covered = seen.Concat(found.Select(entry => entry.Users))
            .Where(who => who.Kind == UserKind.WithRoles)
            .Select(who => Condition.Not(who.OrMore))
            .ToList();
        var hasRole = RoleTest.AnyOf(versions.Roles.Keys);
        for (var count = 0; !seen.Contains(UserClass.Others); count++)
        {
            var answer = reasoner.CanHold([holds, Condition.Not(fails), hasRole, .. covered]);
            if (answer != Answer.Yes || count == MostCombinations)
            {
                if (answer != Answer.No)
                {
                    found.Add((UserClass.Others, Answer.Unknown));
                }

                break;
            }

            var combination = Fewest(reasoner.Roles);
            found.Add((combination, Answer.Yes));
            covered.Add(Condition.Not(combination.OrMore));
        }

        return found;
    }

    /// <summary>Equal for users who are given the same rules here.</summary>
    public string Signature(UserClass who)
    {
        _tests ??= [.. holds.Descendants().Concat(fails.Descendants()).OfType<RoleTest>().Distinct()];
        budget.Spend(1 + _tests.Count);
        return string.Concat(_tests.Select(test => who.Passes(test) ? '1' : '0')) + (who.Kind == UserKind.Visitor);
    }

    private UserClass Fewest(IReadOnlyList<string> roles)
    {
        var who = new UserClass(UserKind.WithRoles, [.. versions.Roles.Keys.Where(roles.Contains)]);
        foreach (var role in who.Roles)
        {
            var fewer = who with { Roles = [.. who.Roles.Where(other => other != role)] };
            who = fewer.Roles.Count > 1 && Try(fewer) == Answer.Yes ? fewer : who;
        }

        return who;
    }

    private Answer Try(UserClass who)
    {
        var signature = Signature(who);
        if (!_answers.TryGetValue(signature, out var answer))
        {
            budget.Spend((long)holds.Size + fails.Size);
            answer = reasoner.CanHold(who.Given, who.Settle(holds), Condition.Not(who.Settle(fails)));
            _answers[signature] = answer;
        }

        return answer;
    }
}
