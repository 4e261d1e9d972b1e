using System.Text.RegularExpressions;
using Charter.Import.Drafting;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Import.Annotation;

/// <summary>Works out what each right and relation means for a resource, looking names up as the gem does.</summary>
internal sealed partial class Resolver(
    Catalog catalog,
    PrivilegeNames privileges,
    Func<string, bool> isUserType,
    ImportReport report
)
{
    private const string All = Catalog.AllResources;

    private readonly Dictionary<(string Resource, string Name), ResolvedRule> _rules = [];
    private readonly Dictionary<(string Resource, Definition Definition, string Name), DraftRelation> _declared = [];
    private readonly HashSet<string> _systemNames =
    [
        .. catalog.Relations.Where(item => item.Definition.Side == Side.System).Select(item => item.Definition.Name),
    ];
    private readonly HashSet<string> _recordNames =
    [
        .. catalog.Relations.Where(item => item.Definition.Side != Side.System).Select(item => item.Definition.Name),
    ];
    private readonly RelationNames _names = new();

    // The rules that are being worked out, each with whether a path led to it.
    private readonly List<(ResolvedRule Rule, bool ByPath)> _open = [];
    private int _depth;
    private long _work;

    /// <summary>Every relation that has been made, with the resource that declares it and the definition that it comes from.</summary>
    public IEnumerable<(string Resource, Definition Definition, DraftRelation Relation)> Relations =>
        _declared.Select(item => (item.Key.Resource, item.Key.Definition, item.Value));

    [GeneratedRegex(@"\A(may|is|can|has)_|(_(for|in|of|to)|\?)\z")]
    private static partial Regex Affixes { get; }

    /// <summary>The rule of a name that the resource defines or inherits.</summary>
    public ResolvedRule Resolve(string resource, string name, Definition asker, bool byPath = false)
    {
        if (_rules.TryGetValue((resource, name), out var known))
        {
            return known;
        }

        var main = catalog.Find(resource, name, Side.Record)
            ?? catalog.Find(resource, name, Side.Right)
            ?? catalog.Find(All, name, Side.Record)
            ?? catalog.Find(All, name, Side.Right);
        var system = catalog.Find(resource, name, Side.System) ?? catalog.Find(All, name, Side.System);
        var rule = _rules[(resource, name)] = new(name, main?.Side == Side.Right)
        {
            Home = resource,
            RequiresUser = true,
            Origin = main ?? system,
        };
        if ((main ?? system) is not { } first || (!rule.IsRight && catalog.Doubted.ContainsKey(name)))
        {
            return Undefined(rule, asker);
        }

        _open.Add((rule, byPath));
        rule.Relation = rule.IsRight ? null : Declare(resource, first, _names.For(name));
        List<Part> parts = [Translate(first, resource, rule)];

        // A right that tests only the user takes the place of an inherited system relation, not that of a record's.
        var isOwnSystemRight = rule.IsRight && !parts[0].Verdict.Holds.TestsRecord && catalog.Defines(resource, name);
        var other = isOwnSystemRight
            ? catalog.Find(resource, name, Side.System) ?? catalog.Find(All, name, Side.Record)
            : system;
        parts.InsertRange(
            0,
            other is null || other == first ? [] : [Translate(other, resource, rule, beforeAction: other == system)]
        );
        _open.RemoveAt(_open.Count - 1);

        // The gem tests each part in a pass of its own, so under `not` neither may hold.
        rule.RequiresUser = parts.TrueForAll(part => part.RequiresUser);
        var verdicts = parts.ConvertAll(part =>
            part.RequiresUser && !rule.RequiresUser ? WithUser(part.Verdict) : part.Verdict
        );
        rule.Verdict = Counted(
            new(
                Clause.And(verdicts.Select(verdict => verdict.Holds)),
                Clause.And(verdicts.Select(verdict => verdict.Fails))
            ),
            first.Place
        );
        if (!rule.IsRight)
        {
            rule.IsShared = parts is [{ IsShared: true }];
            rule.Home = rule.IsShared ? All : resource;
            rule.Relation = Declare(rule.Home, first, _names.For(name));
            rule.Relation.Body = rule.Verdict.Holds.Text == rule.Relation.Name ? null : rule.Verdict.Holds;
        }

        return rule;
    }

    /// <summary>The condition of a right, and whether it needs a signed-in user.</summary>
    public (Clause Condition, bool RequiresUser) ConditionOf(string resource, Definition right)
    {
        var rule = Resolve(resource, right.Name, right);
        if (rule.IsRight)
        {
            return (rule.Verdict!.Holds, rule.RequiresUser);
        }

        // A relation has the same name, and the gem asks that when the right is checked.
        var own = Translate(right, resource, rule);
        return (
            Clause.And(Refer([rule], null, right)!.Holds, own.Verdict.Holds),
            rule.RequiresUser || own.RequiresUser
        );
    }

    private static Verdict WithUser(Verdict verdict) => Verdict.And(Verdict.Exact(Clause.SignedIn), verdict);

    private static IEnumerable<string> Spellings(string name)
    {
        for (
            var last = "";
            name != last && name.Length is > 0 and < 256;
            (last, name) = (name, Affixes.Replace(name, ""))
        )
        {
            yield return name;
        }
    }

    private Verdict Counted(Verdict verdict, Location place) =>
        (_work += 16 + verdict.Holds.Text.Length + verdict.Fails.Text.Length) > 4L * Limits.FileBytes
            ? throw ImportException.TooLarge(place)
            : verdict;

    private DraftRelation Declare(
        string resource,
        Definition definition,
        string name,
        string reason = "its Ruby does more than combine relations and compare paths"
    )
    {
        if (!_declared.TryGetValue((resource, definition, name), out var relation))
        {
            _declared[(resource, definition, name)] = relation = new(name, definition.Place)
            {
                Ruby = definition.Source,
                Reason = reason,
            };
        }

        return relation;
    }

    private ResolvedRule Undefined(ResolvedRule rule, Definition asker)
    {
        var reason =
            catalog.Doubted.TryGetValue(rule.Name, out var place)
                ? $"Ruby that was not followed may define it, at line {place.Line}"
            : !catalog.HasRelations ? "no relations.rb was given"
            : "relations.rb does not define it here"
                + (report.Hint(rule.Name, _recordNames.Concat(_systemNames)) is [_, ..] hint ? $" ({hint})" : "");
        rule.Relation = Declare(rule.Home, asker, _names.For(rule.Name), reason);
        rule.Verdict = Verdict.Exact(Clause.Flag(rule.Relation.Name, testsRecord: true, rule.Relation));
        rule.UsesUndefined = true;
        return rule;
    }

    private Part Translate(Definition definition, string resource, ResolvedRule rule, bool beforeAction = false)
    {
        if (++_depth > Limits.Nesting)
        {
            throw new ImportException(
                Codes.TooDeep,
                definition.Place,
                $"Rules use each other deeper than the limit of {Limits.Nesting} levels. Shorten the chain."
            );
        }

        var site = new Site(definition, resource, rule, beforeAction || definition.Side == Side.System);
        var verdict = new BodyTranslator(definition, (name, path) => Refer(site, name, path)).Translate();
        _depth--;
        var isInherited =
            catalog.Find(All, definition.Name, definition.Side == Side.Pretest ? Side.Record : definition.Side)
            == definition;
        if (verdict is not null)
        {
            return new(
                Counted(verdict, definition.Place),
                definition.RequiresUser || site.RequiresUser,
                isInherited && !site.UsesOthers
            );
        }

        var isRight = definition.Side == Side.Right;
        var hasTwoSides = _systemNames.Contains(definition.Name) && _recordNames.Contains(definition.Name);
        var form =
            isRight ? "*_condition"
            : site.BeforeAction && (hasTwoSides || beforeAction) ? "*_system"
            : hasTwoSides || rule.IsRight || HasOtherSide(definition, resource) ? "*_record"
            : "*";
        var relation = Declare(isInherited ? All : resource, definition, _names.For(definition.Name, form));
        return new(
            Verdict.Exact(Clause.Flag(relation.Name, !site.BeforeAction, relation)),
            definition.RequiresUser || isRight,
            isInherited
        );
    }

    private bool HasOtherSide(Definition definition, string resource) =>
        (
            catalog.Find(resource, definition.Name, Side.System)
            ?? catalog.Find(All, definition.Name, Side.System)
            ?? definition
        ) != definition;

    /// <summary>One definition, translated. It is shared if it means the same for every resource.</summary>
    private sealed record Part(Verdict Verdict, bool RequiresUser, bool IsShared);

    /// <summary>The definition that is being translated, and what its references have shown so far.</summary>
    private sealed record Site(Definition Definition, string Resource, ResolvedRule Rule, bool BeforeAction)
    {
        public bool RequiresUser { get; set; }

        public bool UsesOthers { get; set; }
    }
}
