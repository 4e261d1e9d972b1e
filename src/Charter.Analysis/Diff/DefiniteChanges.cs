using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Analysis.Printing;
using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Text;

namespace Charter.Analysis.Diff;

/// <summary>
/// Finds the changes that show when both policies are read as a person would: each record is of one resource, and a
/// member is what its name suggests. Nothing is proved the same here; that is left to <see cref="PossibleChanges"/>.
/// </summary>
internal sealed class DefiniteChanges
{
    private readonly Versions _versions;
    private readonly Budget _budget;
    private readonly HashSet<string> _singles;
    private readonly (VersionExpander VersionExpander, Dictionary<Location, Condition> Uses)[] _sides;

    public DefiniteChanges(Versions versions, ISet<(string Member, string Resource)> guesses, Budget budget)
    {
        _versions = versions;
        _budget = budget;
        _singles = [.. versions.Resources.OfType<string>(), "Parent"];
        var objects = PathFacts.Objects(versions.Both);
        var chains = SubjectTypes.Chains(versions.Both);
        _sides = Array.ConvertAll(versions.Both, model =>
        {
            var likely = SubjectTypes.Likely(
                Constants.ForAllTypes(Constants.Recognize(model, objects)),
                chains,
                guesses
            );
            return (new VersionExpander(likely, versions, budget, ExpansionMode.Explain), model.WrittenUses());
        });
    }

    public void Find(Findings findings)
    {
        foreach (var topic in _versions.Topics(_budget))
        {
            try
            {
                Compare(topic, findings);
            }
            catch (ExpansionException)
            {
                // A guess led into endless recursion. The topic is still examined without guesses.
            }
        }
    }

    private void Compare(Topic topic, Findings findings)
    {
        var expanded = Array.ConvertAll(_sides, side => side.VersionExpander.Answer(topic));
        var paths = new PathFacts(expanded, _budget);
        Condition Normal(int side, bool? restAllows = null) =>
            new Normalizer(paths, _budget)
            {
                Uses = _sides[side].Uses,
                LooksSingle = _singles.Contains,
                Unresolved = Unbounded,
                RestAllows = restAllows,
            }.Normalize(expanded[side]);

        var (before, after) = (Normal(1), Normal(0));
        if (before.Equals(after))
        {
            return;
        }

        var hasCycles = expanded.Any(condition => condition.Has<RestOfCycle>());
        var reasoner = new Reasoner(_budget, isUsual: true);
        foreach (var isGain in new[] { true, false })
        {
            // Where a cycle is not followed to its end, a change is definite only if it shows whatever the rest comes
            // to.
            var (old, @new) = hasCycles
                ? Example.WithoutChangedNames(Normal(1, restAllows: isGain), Normal(0, restAllows: !isGain))
                : Example.WithoutChangedNames(before, after);
            var holds = isGain ? @new : old;
            var fails = isGain ? old : @new;
            var search = new UserSearch(holds, fails, _versions, reasoner, _budget);
            var shown = search.Run(findings.Known(topic, isGain)).Where(entry => entry.Answer == Answer.Yes);
            foreach (var alike in shown.Select(entry => entry.Users).GroupBy(search.Signature))
            {
                var first = alike.First();
                var example = Example.Of(
                    Condition.And(first.Settle(holds), Condition.Not(first.Settle(fails))),
                    first.Given,
                    reasoner
                );
                var text = example is Truth ? null : ConditionPrinter.Print(example, _versions.Privileges);
                foreach (var who in alike)
                {
                    findings.Add(new Finding(topic, isGain, who, null, text));
                }
            }
        }
    }

    // Two bounds on a step that leads nobody knows where make no example.
    private static Delegation Unbounded(Delegation use, bool isPositive) =>
        use.With(use.Name, use.Subject, bound: null);
}
