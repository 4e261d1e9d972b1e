using System.Text.RegularExpressions;
using Charter.Import.Conditions;
using Charter.Language;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Import.AnnotationSecurity;

/// <summary>Works out what each right and relation means for a resource, looking names up as the gem does.</summary>
internal sealed partial class Resolver(
    DefinitionTable definitions,
    PrivilegeNames privileges,
    TypeNames types,
    ExtraArguments arguments,
    Func<string, bool> isUserType,
    ImportReport report
)
{
    private const string All = DefinitionTable.AllResources;

    private readonly Dictionary<(string Resource, string Name), ResolvedRule> _rules = [];
    private readonly Dictionary<(string Resource, Definition Definition, string Name), PolicyRelation> _declared = [];
    private readonly HashSet<string> _systemNames =
    [
        .. definitions
            .Relations.Where(item => item.Definition.Side == Side.System)
            .Select(item => item.Definition.Name),
    ];
    private readonly HashSet<string> _recordNames =
    [
        .. definitions
            .Relations.Where(item => item.Definition.Side != Side.System)
            .Select(item => item.Definition.Name),
    ];
    private readonly RelationNames _names = new();

    // The rules that are being worked out, each with whether a path led to it.
    private readonly List<(ResolvedRule Rule, bool ByPath)> _open = [];
    private int _depth;
    private long _work;

    /// <summary>
    /// Every relation that has been made, with the resource that declares it and the definition that it comes from.
    /// </summary>
    public IEnumerable<(string Resource, Definition Definition, PolicyRelation Relation)> Relations =>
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

        var main = definitions.Find(resource, name, Side.Record)
            ?? definitions.Find(resource, name, Side.Right)
            ?? definitions.Find(All, name, Side.Record)
            ?? definitions.Find(All, name, Side.Right);
        var system = definitions.FindOrInherit(resource, name, Side.System);
        var rule = new ResolvedRule(name, main?.Side == Side.Right)
        {
            Home = resource,
            RequiresUser = true,
            Origin = main ?? system,
        };
        _rules.Add((resource, name), rule);
        if (rule.Origin is not { } first || (!rule.IsRight && definitions.MaybeDefined.ContainsKey(name)))
        {
            return Undefined(rule, asker);
        }

        _open.Add((rule, byPath));
        rule.Relation = rule.IsRight ? null : Declare(resource, first, _names.For(name));
        List<Part> parts = [Translate(first, resource, rule)];

        // A right that tests only the user takes the place of an inherited system relation, not that of a record's.
        var isOwnSystemRight = rule.IsRight && !parts[0].Test.Holds.TestsRecord && definitions.Defines(resource, name);
        var other = isOwnSystemRight
            ? definitions.Find(resource, name, Side.System) ?? definitions.Find(All, name, Side.Record)
            : system;
        if (other is not null && other != first)
        {
            parts.Insert(0, Translate(other, resource, rule, beforeAction: other == system));
        }

        _open.RemoveAt(_open.Count - 1);

        rule.RequiresUser = parts.TrueForAll(part => part.RequiresUser);
        var tests = parts.ConvertAll(part => part.RequiresUser && !rule.RequiresUser ? WithUser(part.Test) : part.Test);
        rule.Test = Counted(RubyTest.InPasses(tests), first.Place);
        if (!rule.IsRight)
        {
            rule.IsShared = parts is [{ IsShared: true }];
            rule.Home = rule.IsShared ? All : resource;
            rule.Relation = Declare(rule.Home, first, _names.For(name));
            rule.Relation.Body = rule.Test.Holds.Text == rule.Relation.Name ? null : rule.Test.Holds;
        }

        return rule;
    }

    /// <summary>The condition of a right, and whether it needs a signed-in user.</summary>
    public (Clause Condition, bool RequiresUser) ConditionOf(string resource, Definition right)
    {
        var rule = Resolve(resource, right.Name, right);
        if (rule.IsRight)
        {
            return (rule.Test!.Holds, rule.RequiresUser);
        }

        // A relation has the same name, and the gem asks that when the right is checked.
        var own = Translate(right, resource, rule);
        return (
            Clause.And(OnSameRecord(resource, rule, right).Holds, own.Test.Holds),
            rule.RequiresUser || own.RequiresUser
        );
    }

    private static RubyTest WithUser(RubyTest test) => RubyTest.And(RubyTest.Exact(Clause.SignedIn), test);

    /// <summary>The name, and what is left of it as the gem strips its prefixes and suffixes.</summary>
    private static IEnumerable<string> Spellings(string name)
    {
        var previous = "";
        while (name != previous && name.Length is > 0 and < 256)
        {
            yield return name;
            previous = name;
            name = Affixes.Replace(name, "");
        }
    }

    private RubyTest Counted(RubyTest test, Location place)
    {
        _work += 16 + test.Holds.Text.Length + test.Fails.Text.Length;
        return _work > 4L * Limits.FileBytes ? throw ImportException.TooLarge(place) : test;
    }

    private PolicyRelation Declare(
        string resource,
        Definition definition,
        string name,
        string reason = "its Ruby does more than combine relations and compare paths"
    )
    {
        if (!_declared.TryGetValue((resource, definition, name), out var relation))
        {
            relation = new(name, definition.Place) { Ruby = definition.Source, Reason = reason };
            _declared.Add((resource, definition, name), relation);
        }

        return relation;
    }

    private ResolvedRule Undefined(ResolvedRule rule, Definition asker)
    {
        var name = _names.For(rule.Name, types.IsOverClass(rule.Home) ? rule.Home + "_*" : "*");
        rule.Relation = Declare(rule.Home, asker, name, WhyUndefined(rule.Name));
        rule.Test = RubyTest.Exact(Clause.Flag(rule.Relation.Name, testsRecord: true, rule.Relation));
        rule.UsesUndefined = true;
        return rule;
    }

    private string WhyUndefined(string name)
    {
        if (definitions.MaybeDefined.TryGetValue(name, out var place))
        {
            return $"Ruby that was not followed may define it, at line {place.Line}";
        }

        if (!definitions.HasRelations)
        {
            return "no relations.rb was given";
        }

        var hint = report.Hint(name, _recordNames.Concat(_systemNames));
        return "relations.rb does not define it here" + (hint.Length > 0 ? $" ({hint})" : "");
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

        var current = new Translation(definition, resource, rule, beforeAction || definition.Side == Side.System);
        var test = definition.HasTwoHalves && !beforeAction ? BothHalves(current) : Translate(current);
        _depth--;
        var isInherited =
            definitions.Find(All, definition.Name, definition.Side == Side.Pretest ? Side.Record : definition.Side)
            == definition;
        if (test is not null)
        {
            return new(
                Counted(test, definition.Place),
                definition.RequiresUser || current.RequiresUser,
                isInherited && !current.UsesOthers
            );
        }

        var isRight = definition.Side == Side.Right;
        var hasTwoSides = _systemNames.Contains(definition.Name) && _recordNames.Contains(definition.Name);
        var form = definition.Side switch
        {
            Side.Right => "*_condition",
            _ when current.BeforeAction && (hasTwoSides || beforeAction) => "*_system",
            _ when hasTwoSides || rule.IsRight || HasOtherSide(definition, resource) => "*_record",
            _ => "*",
        };

        // The relations of a context over a class belong to that class, which may have one of this name.
        if (!isInherited && types.IsOverClass(resource))
        {
            form = $"{resource}_{form}";
        }

        var relation = Declare(isInherited ? All : resource, definition, _names.For(definition.Name, form));
        return new(
            RubyTest.Exact(Clause.Flag(relation.Name, !current.BeforeAction, relation)),
            definition.RequiresUser || isRight,
            isInherited
        );
    }

    private RubyTest? Translate(Translation current)
    {
        var test = TranslateBody(current);

        // A policy must bound a cycle that needs two recursive steps at once.
        if (current.StepsBack > 1 && test is not null && test.Holds.Text.Contains(" and ", StringComparison.Ordinal))
        {
            current.IsBounded = true;
            return TranslateBody(current);
        }

        return test;
    }

    private RubyTest? TranslateBody(Translation current)
    {
        RubyTest? ReferTo(string name, string? path) => Refer(current, name, path);

        return new BodyTranslator(current.Definition, current.BeforeAction, ReferTo, arguments, report).Translate();
    }

    private RubyTest? BothHalves(Translation current)
    {
        var before = current with { BeforeAction = true };
        if (Translate(before) is not { } first || Translate(current) is not { } second)
        {
            return null;
        }

        current.UsesOthers |= before.UsesOthers;
        return RubyTest.InPasses(first, second);
    }

    private bool HasOtherSide(Definition definition, string resource) =>
        definitions.FindOrInherit(resource, definition.Name, Side.System) is { } system && system != definition;

    /// <summary>One definition, translated. It is shared if it means the same for every resource.</summary>
    private sealed record Part(RubyTest Test, bool RequiresUser, bool IsShared);

    /// <summary>The definition that is being translated, and what its references have shown so far.</summary>
    private sealed record Translation(Definition Definition, string Resource, ResolvedRule Rule, bool BeforeAction)
    {
        public bool RequiresUser { get; set; }

        public bool UsesOthers { get; set; }

        /// <summary>How many of its references lead to a rule that is still being worked out.</summary>
        public int StepsBack { get; set; }

        public bool IsBounded { get; set; }
    }
}
