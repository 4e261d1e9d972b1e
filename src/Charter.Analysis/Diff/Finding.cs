using Charter.Language;

namespace Charter.Analysis.Diff;

/// <summary>Why a change could be neither shown nor ruled out.</summary>
internal enum Doubt
{
    /// <summary>It depends on the types of the values that are compared.</summary>
    Values,

    /// <summary>It depends on which resource a <c>can</c> or a relation leads to.</summary>
    Reference,

    /// <summary>It shows only on a record that is of several resources.</summary>
    Inheritance,

    /// <summary>A <c>using</c>, <c>user</c> or <c>context</c> line changed, so names may mean other types.</summary>
    Names,

    /// <summary>The edition went up, so guards, queries and saves may refuse what they let pass.</summary>
    LaterEdition,

    /// <summary>The edition went down, so they may let pass what they refused.</summary>
    EarlierEdition,

    /// <summary>The work ran past its limit.</summary>
    TooHard,
}

/// <summary>One question that two policies answer.</summary>
/// <param name="Resource">Null stands for every resource that neither names.</param>
/// <param name="Privilege">The key. It is empty for every privilege that neither names.</param>
/// <param name="Member">Null stands for every member that <see cref="Versions.Members"/> does not name.</param>
/// <param name="IsStep">Whether it is about an update's new values as well as the stored row.</param>
internal sealed record Topic(string? Resource, string Privilege, string? Member, bool IsStep);

/// <summary>Some users gain or lose on one topic: for certain, with an example, or perhaps.</summary>
/// <param name="Topic">The topic.</param>
/// <param name="IsGain">False for a loss.</param>
/// <param name="Users">The users.</param>
/// <param name="Doubt">Null when the change is definite.</param>
/// <param name="Example">A situation in which it shows. Null when it always does, or is in doubt.</param>
internal sealed record Finding(Topic Topic, bool IsGain, UserClass Users, Doubt? Doubt, string? Example);

/// <summary>The findings so far.</summary>
internal sealed class Findings
{
    private readonly Dictionary<(Topic, bool), List<UserClass>> _who = [];

    public List<Finding> All { get; } = [];

    public void Add(Finding finding)
    {
        All.Add(finding);
        _who.GetOrAdd((finding.Topic, finding.IsGain), () => []).Add(finding.Users);
    }

    /// <summary>
    /// The users for whom there is nothing more to say. A change on the stored row is also one of the step.
    /// </summary>
    public IEnumerable<UserClass> Known(Topic topic, bool isGain) =>
        (_who.TryGetValue((topic, isGain), out var known) ? known : []).Concat(
            topic.IsStep ? Known(topic with { IsStep = false }, isGain) : []
        );
}
