using Charter.Analysis.Logic;
using Charter.Language.Expansion;
using Charter.Language.Model;

namespace Charter.Analysis.Diff;

/// <summary>How the meaning of two versions of a policy differs. Both are bound without the app's types.</summary>
/// <param name="Versions">What was compared.</param>
/// <param name="Findings">Who gains or loses on which topic.</param>
/// <param name="Doubts">The reasons, if any, why anything at all may differ.</param>
/// <param name="Guesses">The members that the examples take to be of the resource that their name suggests.</param>
internal sealed record PolicyDiff(
    Versions Versions,
    IReadOnlyList<Finding> Findings,
    IReadOnlyList<Doubt> Doubts,
    IReadOnlyList<(string Member, string Resource)> Guesses
)
{
    private const long StepsPerPass = 60_000_000;

    /// <summary>True when it is proved that nobody's access changes.</summary>
    public bool IsSame => Findings.Count == 0 && Doubts.Count == 0;

    /// <summary>False when it is proved that nobody gains anything.</summary>
    public bool MayWiden => Doubts.Any(doubt => doubt != Doubt.LaterEdition) || Findings.Any(finding => finding.IsGain);

    /// <param name="old">The old version.</param>
    /// <param name="new">The new version.</param>
    /// <param name="mayInherit">False to promise that no resource derives from another.</param>
    /// <param name="steps">The limit on work, for finding changes and again for ruling them out.</param>
    public static PolicyDiff Of(PolicyModel old, PolicyModel @new, bool mayInherit = true, long steps = StepsPerPass)
    {
        var versions = new Versions(old, @new);
        if (old.Sources.Select(source => source.Text).SequenceEqual(@new.Sources.Select(source => source.Text)))
        {
            return new PolicyDiff(versions, [], [], []);
        }

        var findings = new Findings();
        var guesses = new HashSet<(string, string)>();
        List<Doubt> doubts = versions.NamesMayDiffer ? [Doubt.Names] : [];
        if (old.Edition != @new.Edition)
        {
            doubts.Add(old.Edition < @new.Edition ? Doubt.LaterEdition : Doubt.EarlierEdition);
        }

        Finishes(() => new DefiniteChanges(versions, guesses, new Budget(steps)).Find(findings));
        if (!Finishes(() => new PossibleChanges(versions, findings, mayInherit, new Budget(steps)).Find()))
        {
            doubts.Add(Doubt.TooHard);
        }

        return new PolicyDiff(
            versions,
            findings.All,
            doubts,
            [.. guesses.OrderBy(guess => guess.Item1, StringComparer.Ordinal)]
        );
    }

    private static bool Finishes(Action pass)
    {
        try
        {
            pass();
            return true;
        }
        catch (Exception error) when (error is OverBudgetException or ExpansionException)
        {
            return false;
        }
    }
}
