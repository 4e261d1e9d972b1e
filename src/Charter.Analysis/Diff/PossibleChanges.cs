using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

/// <summary>
/// Adds a doubt for every topic and user on which the two versions are not proved the same, whatever the app's types
/// are.
/// </summary>
/// <remarks>
/// <para>
/// References are compared by induction: they are taken to be unchanged, each change found is noted in
/// <see cref="References"/>, and what uses them is compared again until nothing new turns up.
/// </para>
/// <para>
/// A record may be of several resources. It gains or loses only if it would under the rules of one of them, joined by
/// an arbitrary allow that stands for the rest. So each resource is compared with such an allow, under each selection
/// of the hierarchies that other resources could bring along.
/// </para>
/// </remarks>
internal sealed class PossibleChanges
{
    private const int MostScopes = 3;

    private readonly Versions _versions;
    private readonly Findings _findings;
    private readonly Budget _budget;
    private readonly bool _mayInherit;
    private readonly References _references;
    private readonly VersionExpander[] _alone;
    private readonly VersionExpander[] _open;
    private readonly VersionExpander[]? _withStarConstants;
    private readonly Dictionary<(string, string), VersionExpander[]> _only = [];
    private readonly Dictionary<string, InheritedRules> _inherited = [];
    private readonly Dictionary<Role, Condition> _roleTests;
    private readonly bool _sameHierarchy;

    public PossibleChanges(Versions versions, Findings findings, bool mayInherit, Budget budget)
    {
        _versions = versions;
        _findings = findings;
        _mayInherit = mayInherit;
        _budget = budget;
        _references = new References(versions.Both.Any(model => model.HasBounds()));
        _roleTests = versions
            .Both.SelectMany(model => model.RoleTests(budget))
            .ToDictionary(entry => entry.Key, entry => entry.Value);
        VersionExpander[] Read(IEnumerable<PolicyModel> models) =>
            [.. models.Select(model => new VersionExpander(model, versions, budget))];

        _alone = Read(versions.Both.Select(model => SubjectTypes.Certain(model, mayInherit: false)));

        var constants = Array.ConvertAll(_alone, version => version.Model.WithStarConstants());
        _withStarConstants = constants.All(model => model is null)
            ? null
            : Read(constants.Select((model, i) => model ?? _alone[i].Model));

        // The deny for unnamed types lapses on a record that is also of a named one.
        _open = Read(
            versions
                .Both.Select(model => SubjectTypes.Certain(model, mayInherit: true))
                .Select(model =>
                    model.With([
                        .. model.Rules.All.Select(rule =>
                            rule.OnlyUnnamedTypes ? rule.With(_ => ModelRewrites.Open("unnamed")) : rule
                        ),
                        ModelRewrites.OpenAllow(model),
                    ])
                )
        );

        var edges = Array.ConvertAll(versions.Both, model =>
            model.Privileges.Inclusions.Select(edge => (edge.Outer, edge.Inner, versions.NameOf(edge.Resource)))
        );
        _sameHierarchy = !edges[0].Except(edges[1]).Any() && !edges[1].Except(edges[0]).Any();
    }

    public void Find()
    {
        _findings.All.ForEach(Note);
        var topics = _versions.Topics(_budget).ToList();
        int noted;
        do
        {
            noted = _references.Count;
            foreach (var name in _versions.Old.Relations.Names.Intersect(_versions.New.Relations.Names))
            {
                CompareRelation(name);
            }

            // Resources with a hierarchy of their own go first: what is found on them need not be said again of others.
            topics = [.. topics.OrderBy(topic => !_versions.Scopes.Contains(topic.Resource)).Where(CompareTopic)];
        } while (_references.Count > noted);
    }

    private void CompareRelation(string name)
    {
        var versions = _mayInherit ? _open : _alone;
        var sides = Array.ConvertAll(versions, version =>
            SubjectTypes
                .Definitions(version.Model, name)
                .ToDictionary(
                    relation => _versions.NameOf(relation.IsFromStar ? BuiltInTypes.AnyResource : relation.Resource),
                    version.Meaning
                )
        );
        var sameResources = sides[0].Count == sides[1].Count && sides[0].Keys.All(sides[1].ContainsKey);
        Condition[][] pairs = sameResources
            ? [.. sides[0].Select(entry => new[] { entry.Value, sides[1][entry.Key] })]
            :
            [
                [Condition.True, Condition.False],
                [Condition.False, Condition.True],
            ];
        foreach (var pair in pairs)
        {
            foreach (var found in Differences(pair, isGain => _references.Known(name, isGain)))
            {
                _references.Note(isRelation: true, name, found.IsGain, found.Users);
            }
        }
    }

    /// <summary>Compares one topic, and tells whether it depends on a reference.</summary>
    private bool CompareTopic(Topic topic)
    {
        var alone = Array.ConvertAll(_alone, version => version.Answer(topic));
        var refers = Refers(alone);
        Report(topic, alone, refers ? Doubt.Reference : Doubt.Values, []);
        if (topic.Resource is null && _withStarConstants is not null)
        {
            var pair = Array.ConvertAll(_withStarConstants, version => version.Answer(topic));
            Report(topic, pair, Doubt.Values, []);
            refers |= Refers(pair);
        }

        if (!_mayInherit)
        {
            return refers;
        }

        var inherited = _inherited.GetOrAdd(topic.Privilege, () =>
            new InheritedRules(_versions, topic.Privilege, _roleTests, _budget)
        );
        var elsewhere = inherited.AllowedElsewhere(topic.Resource);
        Condition Limited(Condition condition) =>
            condition is Present { Value: HostValue { Code: ModelRewrites.Allowed } }
                ? Condition.And(elsewhere, condition)
                : condition.Map(Limited, value => value);

        foreach (var (pair, others) in AmongOthers(topic, inherited))
        {
            Report(topic, Array.ConvertAll(pair, Limited), Doubt.Inheritance, others);
            refers |= Refers(pair);
        }

        return refers;
    }

    private IEnumerable<(Condition[] Pair, List<string> Others)> AmongOthers(Topic topic, InheritedRules inherited)
    {
        IEnumerable<Condition[]> Pairs(VersionExpander[] versions, List<string> others) =>
            inherited.Members.Count == 0
                ? [Array.ConvertAll(versions, version => version.Answer(topic, others))]
                : inherited
                    .Members.Append(null)
                    .Select(member => Array.ConvertAll(versions, version => version.Answer(topic, member, others)));

        if (inherited.Scopes.Count <= MostScopes)
        {
            return inherited.Selections().SelectMany(others => Pairs(_open, others).Select(pair => (pair, others)));
        }

        // Too many selections to try. Rules that are the same privilege by privilege are the same under any one
        // hierarchy.
        var pairs = _sameHierarchy
            ? inherited.Related.SelectMany(privilege => Pairs(Only(privilege, topic.Privilege), []))
            :
            [
                [Condition.True, Condition.False],
                [Condition.False, Condition.True],
            ];
        return pairs.Select(pair => (pair, new List<string>()));
    }

    /// <summary>The versions in which one privilege includes another, and there is no other hierarchy.</summary>
    private VersionExpander[] Only(string outer, string inner) =>
        _only.GetOrAdd((outer, inner), () => Array.ConvertAll(_open, version => Only(version.Model, outer, inner)));

    private VersionExpander Only(PolicyModel model, string outer, string inner)
    {
        _budget.Spend(model.Rules.All.Count * 10L);
        Inclusion[] inclusions = outer == inner ? [] : [new(outer, inner, BuiltInTypes.AnyResource, default)];
        var hierarchy = new PrivilegeHierarchy(model.Privileges.Names, inclusions);
        return new VersionExpander(model.With(model.Rules.All, privileges: hierarchy), _versions, _budget);
    }

    private bool Refers(Condition[] pair)
    {
        _budget.Spend(((long)pair[0].Size + pair[1].Size) / 4);
        return pair.Any(condition => condition.Descendants().Any(node => node is Delegation));
    }

    private void Report(Topic topic, Condition[] pair, Doubt doubt, List<string> others)
    {
        IEnumerable<UserClass> Known(bool isGain) =>
            others
                .Select(other =>
                    topic with
                    {
                        Resource = other,
                        Member = _versions.Members(other, topic.Privilege).Contains(topic.Member) ? topic.Member : null,
                    }
                )
                .Where(other => other.Member is not null || topic.Member is null)
                .Append(topic)
                .SelectMany(each => _findings.Known(each, isGain));

        foreach (var (isGain, who, answer) in Differences(pair, Known))
        {
            var finding = new Finding(topic, isGain, who, answer == Answer.Unknown ? Doubt.TooHard : doubt, null);
            _findings.Add(finding);
            Note(finding);
        }
    }

    private void Note(Finding finding)
    {
        if (!finding.Topic.IsStep)
        {
            _references.Note(isRelation: false, finding.Topic.Privilege, finding.IsGain, finding.Users);
        }
    }

    /// <param name="pair">The new answer and the old one.</param>
    /// <param name="known">The users to leave out, for gains and for losses.</param>
    private List<(bool IsGain, UserClass Users, Answer Answer)> Differences(
        Condition[] pair,
        Func<bool, IEnumerable<UserClass>> known
    )
    {
        var paths = new PathFacts(pair, _budget);
        var after = new Normalizer(paths, _budget) { Unresolved = _references.After }.Normalize(pair[0]);
        var before = new Normalizer(paths, _budget) { Unresolved = _references.Before }.Normalize(pair[1]);
        if (after.Equals(before))
        {
            return [];
        }

        var reasoner = new Reasoner(_budget);
        return
        [
            .. new UserSearch(after, before, _versions, reasoner, _budget)
                .Run(known(true))
                .Select(found => (true, found.Users, found.Answer)),
            .. new UserSearch(before, after, _versions, reasoner, _budget)
                .Run(known(false))
                .Select(found => (false, found.Users, found.Answer)),
        ];
    }
}
