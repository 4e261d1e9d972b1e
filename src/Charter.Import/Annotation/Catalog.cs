using Charter.Import.Drafting;
using Charter.Language;
using Charter.Language.Text;

namespace Charter.Import.Annotation;

/// <summary>The rights and relations of each resource, as the gem would hold them after loading.</summary>
internal sealed class Catalog(ImportReport report)
{
    public const string AllResources = "all_resources";

    private readonly Dictionary<(string Resource, string Name, Side Side), Definition> _definitions = [];
    private readonly OrderedDictionary<string, Mention> _resources = [];

    /// <summary>Whether a <c>relations.rb</c> was given.</summary>
    public required bool HasRelations { get; init; }

    public List<Section> Sections { get; } = [];

    /// <summary>Every relation with its resource, in the order of the file.</summary>
    public List<(string Resource, Definition Definition)> Relations { get; } = [];

    /// <summary>The names that Ruby which was not followed may define.</summary>
    public Dictionary<string, Location> Doubted { get; } = [];

    /// <summary>Comments that stand by no rule, and Ruby that is kept as a comment.</summary>
    public List<Remarks> Loose { get; } = [];

    public IEnumerable<Mention> Resources => _resources.Values;

    public bool HasResource(string name) => _resources.ContainsKey(name);

    public Definition? Find(string resource, string name, Side side) =>
        _definitions.GetValueOrDefault((resource, name, side));

    public bool Defines(string resource, string name) =>
        (Find(resource, name, Side.Record) ?? Find(resource, name, Side.System) ?? Find(resource, name, Side.Right))
            is not null;

    public void AddResource(Mention resource)
    {
        if (resource.Name != AllResources)
        {
            _resources.TryAdd(resource.Name, resource);
        }
    }

    public void Add(string resource, Definition definition)
    {
        if (_definitions.Count > Limits.ConditionNodes)
        {
            throw ImportException.TooLarge(definition.Place);
        }

        foreach (
            var side in new[] { Side.System, Side.Record, Side.Right }.Where(side => definition.Side.HasFlag(side))
        )
        {
            if (!_definitions.TryAdd((resource, definition.Name, side), definition))
            {
                report.Error(
                    ImportCode.RefusedByGem,
                    definition.Place,
                    $"'{definition.Name}' is defined twice for {resource}, which the gem refuses; the other is at {Find(resource, definition.Name, side)!.Place}.",
                    "Remove one."
                );
            }
        }

        if (definition.Side != Side.Right)
        {
            Relations.Add((resource, definition));
        }
    }
}
