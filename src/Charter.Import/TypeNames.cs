using Charter.Language.Syntax;

namespace Charter.Import;

/// <summary>
/// The name that each context or resource of the input has in the policy. That is its class, unless another has the
/// same class: then it is a context over that class, so that the rules of the two stay apart.
/// </summary>
internal sealed class TypeNames
{
    private readonly OrderedDictionary<string, string> _names = [];
    private readonly Dictionary<string, string> _classes = [];
    private readonly HashSet<string> _taken = [];
    private readonly IReadOnlyDictionary<string, string> _overrides;
    private readonly bool _singularize;
    private readonly ImportReport _report;

    /// <param name="contexts">Each context with the place where it first appears.</param>
    /// <param name="tested">The contexts whose rules are known to test a record.</param>
    /// <param name="overrides">The types that were given with <c>--type</c>.</param>
    /// <param name="singularize">Whether contexts are plural, as in declarative_authorization.</param>
    /// <param name="report">Takes the warnings.</param>
    public TypeNames(
        IEnumerable<SourceName> contexts,
        IReadOnlySet<string> tested,
        IReadOnlyDictionary<string, string> overrides,
        bool singularize,
        ImportReport report
    )
    {
        _overrides = overrides;
        _singularize = singularize;
        _report = report;

        // Of :posts and :post, the plural is the one that the gem uses for a record, so it gets the type.
        var all = contexts
            .DistinctBy(context => context.Name)
            .OrderBy(context => singularize && !Inflection.IsPlural(context.Name))
            .ToList();
        foreach (var context in all.Where(context => !overrides.ContainsKey(context.Name)))
        {
            NameAfterItself(context, tested.Contains(context.Name));
        }

        var byClass = all.ToLookup(context => Names.Key(ShortName(WantedClass(context.Name))));
        var given = all.FindAll(context => overrides.ContainsKey(context.Name));
        _taken.UnionWith(byClass.Select(sharers => sharers.Key));
        foreach (var context in given)
        {
            NameAsGiven(context, byClass[Names.Key(ShortName(overrides[context.Name]))]);
        }

        Unused = [.. overrides.Keys.Where(name => !_names.ContainsKey(name))];
    }

    /// <summary>The contexts that were given with <c>--type</c> but are not in the input.</summary>
    public IReadOnlyList<string> Unused { get; }

    public IEnumerable<string> Contexts => _names.Keys;

    /// <summary>The name as a policy spells it.</summary>
    public string this[string context] => Spell(_names[context]);

    public bool Has(string context) => _names.ContainsKey(context);

    public bool IsOverClass(string context) => _classes.ContainsKey(context);

    /// <summary>The class of its records, as a policy spells it.</summary>
    public string ClassOf(string context) => Spell(_classes.GetValueOrDefault(context) ?? _names[context]);

    /// <summary>The type that an association leads to. Without the models, its name is all there is to go by.</summary>
    public string OfAssociation(string name)
    {
        var context = Inflection.Plural(name);
        return Has(context) ? ClassOf(context) : Names.Quote(Inflection.Pascal(Inflection.Singular(name)));
    }

    /// <summary>
    /// The <c>context</c> lines: one for the names that need no class, and one for each over a class.
    /// </summary>
    public IEnumerable<string> Declarations(IEnumerable<string> classless)
    {
        var overClasses = Contexts.Where(IsOverClass).ToList();
        var plain = classless
            .Except(overClasses.SelectMany(context => new[] { this[context], ClassOf(context) }))
            .Where(type => !type.Contains('.'))
            .ToList();
        var lines = overClasses.Select(context => $"context {this[context]} on {ClassOf(context)}");
        return plain.Count == 0 ? lines : lines.Prepend("context " + string.Join(", ", plain));
    }

    private static string Spell(string type) => string.Join('.', type.Split('.').Select(Names.Quote));

    private static string ShortName(string type) => type[(type.LastIndexOf('.') + 1)..];

    private string OwnName(string context) =>
        Inflection.Pascal(_singularize ? Inflection.Singular(context) : context) is { Length: > 0 } name
            ? name
            : "Unnamed";

    private string WantedClass(string context) => _overrides.GetValueOrDefault(context) ?? OwnName(context);

    private string FreeName(string wanted)
    {
        var name = wanted;
        for (var attempt = 1; !_taken.Add(Names.Key(name)); attempt++)
        {
            name = $"{wanted}Context{(attempt == 1 ? "" : _taken.Count + attempt)}";
        }

        return name;
    }

    private void NameAfterItself(SourceName context, bool isTested)
    {
        var wanted = OwnName(context.Name);
        var name = FreeName(wanted);
        _names[context.Name] = name;
        if (name == wanted)
        {
            return;
        }

        if (isTested)
        {
            _classes[context.Name] = wanted;
        }

        _report.Warn(
            ImportCode.Renamed,
            context.Place,
            $"The gem keeps '{context.Name}' apart from another context that also becomes {wanted}, "
                + $"so it is written as {name}. To merge them, pass --type {context.Name}={wanted}."
        );
    }

    private void NameAsGiven(SourceName context, IEnumerable<SourceName> sharers)
    {
        var type = _overrides[context.Name];
        var own = OwnName(context.Name);
        var others = sharers
            .Where(other => other != context && MayBeSame(WantedClass(other.Name), type))
            .Select(other => OwnName(other.Name));

        // The class's own context is named after it. Failing that, the others are named after that context.
        bool IsClass(string name) => Names.Key(name) == Names.Key(ShortName(type));
        if (IsClass(own) || others.All(other => !IsClass(other) && other.Contains(own, StringComparison.Ordinal)))
        {
            _names[context.Name] = type;
            return;
        }

        _names[context.Name] = FreeName(own);
        _classes[context.Name] = type;
    }

    private static bool MayBeSame(string one, string other) =>
        one == other || !one.Contains('.') || !other.Contains('.');
}
