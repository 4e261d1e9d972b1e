using Charter.Import.Output;
using Charter.Language;
using Charter.Language.Text;

namespace Charter.Import.AnnotationSecurity;

/// <summary>The rights and relations of each resource, as the gem would hold them after loading.</summary>
internal sealed class DefinitionTable(ImportReport report)
{
    public const string AllResources = "all_resources";

    private readonly Dictionary<(string Resource, string Name, Side Side), Definition> _definitions = [];
    private readonly OrderedDictionary<string, SourceName> _resources = [];

    /// <summary>Whether a <c>relations.rb</c> was given.</summary>
    public required bool HasRelations { get; init; }

    public List<Section> Sections { get; } = [];

    /// <summary>Every relation with its resource, in the order of the file.</summary>
    public List<(string Resource, Definition Definition)> Relations { get; } = [];

    /// <summary>The names that Ruby which was not followed may define.</summary>
    public Dictionary<string, Location> MaybeDefined { get; } = [];

    /// <summary>Comments that stand by no rule, and Ruby that is kept as a comment.</summary>
    public List<LineComments> LooseComments { get; } = [];

    public IEnumerable<SourceName> Resources => _resources.Values;

    public bool HasResource(string name) => _resources.ContainsKey(name);

    public Definition? Find(string resource, string name, Side side) =>
        _definitions.GetValueOrDefault((resource, name, side));

    /// <summary>The resource's own definition, or else the one for all resources.</summary>
    public Definition? FindOrInherit(string resource, string name, Side side) =>
        Find(resource, name, side) ?? Find(AllResources, name, side);

    public bool Defines(string resource, string name) =>
        (Find(resource, name, Side.Record) ?? Find(resource, name, Side.System) ?? Find(resource, name, Side.Right))
            is not null;

    public void AddResource(SourceName resource)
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

        Side[] sides = definition.Side == Side.Pretest ? [Side.System, Side.Record] : [definition.Side];
        foreach (var side in sides)
        {
            if (!_definitions.TryAdd((resource, definition.Name, side), definition))
            {
                report.Error(
                    ImportCode.RefusedByGem,
                    definition.Place,
                    $"'{definition.Name}' is defined twice for {resource}, which the gem refuses; "
                        + $"the other is at {Find(resource, definition.Name, side)!.Place}.",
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
