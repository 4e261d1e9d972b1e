using Charter.Import.Conditions;
using Charter.Import.Output;
using Charter.Language.Model;

namespace Charter.Import.AnnotationSecurity;

/// <summary>Writes the policy for the rights and relations of annotation_security.</summary>
internal sealed class RightsWriter
{
    private const string All = DefinitionTable.AllResources;
    private const string Anyone = "role anyone";

    private readonly DefinitionTable _definitions;
    private readonly ImportOptions _options;
    private readonly ImportReport _report;
    private readonly PrivilegeNames _privileges;
    private readonly ExtraArguments _arguments;
    private readonly Resolver _resolver;
    private readonly OrderedDictionary<string, Block> _blocks = [];
    private readonly HashSet<PolicyRelation> _needed = [];

    // Each resource of the output, and whether anything tests its records.
    private readonly OrderedDictionary<string, bool> _tested = [];

    public RightsWriter(DefinitionTable definitions, ImportOptions options, ImportReport report)
    {
        _definitions = definitions;
        _options = options;
        _report = report;
        var resources = definitions.Resources.Concat(definitions.Sections.Select(section => section.Resource));
        var rights = definitions.Sections.SelectMany(section => section.Rights);
        var arguments = definitions.Relations.SelectMany(item => item.Definition.ExtraArguments).ToHashSet();
        var overrides = options.Types.Where(pair => definitions.HasResource(pair.Key) || !arguments.Contains(pair.Key));
        Types = new(resources, tested: new HashSet<string>(), overrides.ToDictionary(), singularize: false, report);
        _arguments = new(definitions, options.Types, report);
        _privileges = new(rights.Select(right => new SourceName(right.Name, right.Place)), report);
        _resolver = new(definitions, _privileges, Types, _arguments, IsUserType, report);
    }

    public TypeNames Types { get; }

    public void Write(PolicyWriter output)
    {
        var classes = _definitions
            .Relations.Select(relation => relation.Resource)
            .Concat(_definitions.Sections.SelectMany(section => section.AppliesTo))
            .Concat(_options.Types.Keys)
            .Append(All)
            .ToHashSet();
        var groups = _definitions
            .Sections.Where(section => !classes.Contains(section.Resource.Name) && IsOnlyAGroup(section))
            .Select(section => section.Resource.Name)
            .ToHashSet();
        var resources = _definitions
            .Resources.Select(resource => resource.Name)
            .Where(name => !groups.Contains(name))
            .ToList();
        foreach (var section in _definitions.Sections.OrderBy(section => section.Resource.Name == All))
        {
            AddRights(
                section,
                [.. section.AppliesTo.Prepend(section.Resource.Name).Where(name => !groups.Contains(name))],
                resources
            );
        }

        AddRelations();
        var untested = _tested
            .Where(item => !item.Value)
            .Select(item => Types[item.Key])
            .Except(_tested.Where(item => item.Value).Select(item => Types[item.Key]));
        foreach (var line in Types.Declarations(untested).Concat(_arguments.Declarations))
        {
            output.Add(new(line, LineComments.None));
        }

        foreach (var (heading, block) in _blocks.OrderBy(item => PositionOf(item.Key, item.Value)))
        {
            output.AddBlock(new(heading, block.Comments), [.. block.Relations, new("", new([""])), .. block.Rules]);
        }

        output.Gap();
        _definitions.LooseComments.ForEach(comments => output.Add(new("", comments)));
    }

    // Relations come before the rules that use them.
    private static int PositionOf(string heading, Block block) =>
        heading switch
        {
            "resource *" => 0,
            _ when block.Rules.Count == 0 => 1,
            Anyone => 3,
            _ => 2,
        };

    // The gem makes a resource of every key, but one that only carries rights for others has no class.
    private bool IsOnlyAGroup(Section section)
    {
        var (name, place) = section.Resource;
        var isGroup =
            section.AppliesTo.Count > 0
            && section.Rights.Exists(right => _resolver.ConditionOf(name, right).Condition.TestsRecord);
        if (isGroup)
        {
            _report.Warn(
                ImportCode.Assumed,
                place,
                $"'{name}' is taken for a mere name of the resources that it applies to. "
                    + $"If it is a class too, pass --type {name}={Types[name]}."
            );
        }

        return isGroup;
    }

    private bool IsUserType(string resource) =>
        resource == "user" || Types.ClassOf(resource).Split('.')[^1] == _options.UserType?.Split('.')[^1];

    private Block BlockFor(string heading)
    {
        _blocks.TryAdd(heading, new());
        return _blocks[heading];
    }

    private string Listed(IEnumerable<string> resources) =>
        string.Join(", ", resources.Select(resource => Types[resource]).Distinct());

    private void Uses(string resource, Clause? condition)
    {
        _tested[resource] = _tested.GetValueOrDefault(resource) || condition?.TestsRecord != false;
        _needed.UnionWith(condition?.Needs ?? []);
    }

    /// <summary>
    /// The resources that get a right of <c>all_resources</c>: those that have what it asks, and no right of that name.
    /// </summary>
    private IEnumerable<string> Inheritors(Definition right, List<string> resources)
    {
        foreach (
            var resource in resources.Where(resource => _definitions.Find(resource, right.Name, Side.Right) is null)
        )
        {
            var rule = _resolver.Resolve(resource, right.Name, right);
            if (rule.IsUsed || !rule.UsesUndefined || !_definitions.HasRelations)
            {
                yield return resource;
            }
        }

        if (Types.Has(All) && !_resolver.ConditionOf(All, right).Condition.TestsRecord)
        {
            yield return All;
        }
    }

    private void AddRights(Section section, List<string> targets, List<string> resources)
    {
        var above = section.Comments;
        foreach (var right in section.Rights)
        {
            var comments = right.Comments;
            var rules = targets
                .SelectMany(target => target == All ? Inheritors(right, resources) : [target])
                .Distinct()
                .Select(resource => (Resource: resource, Rule: RuleOf(resource, right)))
                .ToList();
            foreach (var group in rules.GroupBy(item => item.Rule, item => item.Resource))
            {
                var (condition, forAnyone) = group.Key;
                var block = BlockFor(forAnyone ? Anyone : "resource " + Listed(group));
                var opens = !forAnyone && block.Rules.Count == 0 && !block.Comments.HasComments;
                block.Comments = opens ? above : block.Comments;
                var text = $"allow {_privileges[right.Name]}{(forAnyone ? " on " + Listed(group) : "")}{condition}";
                block.Rules.Add(new(text, opens || !above.HasComments ? comments : above.Then(comments)));
                above = LineComments.None;
                comments = LineComments.None;
            }

            if (rules.Count == 0)
            {
                _report.Leave(
                    right.Place,
                    $"No resource is known to have what the right '{right.Name}' asks. It is kept as a comment; "
                        + "write it for those that do."
                );
                _definitions.LooseComments.Add(comments.With(Lines.ToDo(right.Place, "not imported", right.Source)));
            }
        }

        _definitions.LooseComments.Add(above);
    }

    /// <summary>
    /// The <c>if</c> of a rule, and whether it is for anonymous users too. A resource block asks for a user by itself.
    /// </summary>
    private (string Condition, bool ForAnyone) RuleOf(string resource, Definition right)
    {
        var (condition, requiresUser) = _resolver.ConditionOf(resource, right);
        var rest = Clause.And(condition.Conjuncts.Where(part => part.Text != Clause.SignedIn.Text));
        Uses(resource, condition);
        var forAnyone = !requiresUser && rest.Text == condition.Text && rest != Clause.False;
        return (rest == Clause.True ? "" : " if " + rest.Text, forAnyone);
    }

    private void AddRelations()
    {
        // An app may ask for a relation that no right uses. One for all resources is kept if it fits them all.
        foreach (var (resource, definition) in _definitions.Relations.Where(item => !Types.IsOverClass(item.Resource)))
        {
            var rule = _resolver.Resolve(resource, definition.Name, definition);
            var fits = resource != All || (rule.IsShared && !rule.Test!.Holds.TestsRecord);
            if (fits && rule.Relation is { } relation)
            {
                _needed.Add(relation);
            }
        }

        var needed = Graph.Reach(_needed, relation => relation.Body?.Needs ?? []);
        var declared = _resolver
            .Relations.Where(item => needed.Contains(item.Relation))
            .OrderBy(item => item.Definition.Place.File.Path, StringComparer.Ordinal)
            .ThenBy(item => item.Definition.Place.Start)
            .ToList();
        HashSet<Definition> written = [];
        var alike = declared.GroupBy(item =>
            (item.Definition, item.Relation.Name, item.Relation.Body?.Text, IsForAll: item.Resource == All)
        );
        foreach (var group in alike)
        {
            var (_, definition, relation) = group.First();
            var types = group.Key.IsForAll ? "*" : Listed(group.Select(item => item.Resource));
            relation.Comments =
                definition.Side != Side.Right && written.Add(definition) ? definition.Comments : LineComments.None;
            BlockFor("resource " + types).Relations.Add(relation.Declare(types, _report));
            foreach (var item in group.Where(item => item.Resource != All))
            {
                Uses(item.Resource, relation.Body ?? (definition.Side == Side.System ? Clause.True : null));
            }
        }

        foreach (var unused in _definitions.Relations.Select(item => item.Definition).Where(written.Add))
        {
            var ruby = unused
                .Source.Select(line => "   " + line)
                .Prepend(" No rule needs this as a relation of its own:");
            _definitions.LooseComments.Add(unused.Comments.With(ruby.SelectMany(Lines.Commented)));
        }
    }

    private sealed class Block
    {
        public LineComments Comments { get; set; } = LineComments.None;

        public List<PolicyLine> Relations { get; } = [];

        public List<PolicyLine> Rules { get; } = [];
    }
}
