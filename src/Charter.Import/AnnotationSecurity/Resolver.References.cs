using Charter.Import.Conditions;

namespace Charter.Import.AnnotationSecurity;

// What a name inside a condition stands for.
internal sealed partial class Resolver
{
    private RubyTest? Refer(Translation current, string written, string? path)
    {
        current.UsesOthers = true;
        var dot = written.LastIndexOf('.');
        var stated = dot < 0 ? null : written[..dot];
        var name = written[(dot + 1)..];
        if (Spellings(name).LastOrDefault() == "self")
        {
            name = "__self__";
        }

        var steps = path?.Split('.', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var target = steps.Aggregate((Operand?)Operand.Record, (owner, step) => owner?.Member(step));
        if (target is null || (path is not null && current.BeforeAction))
        {
            return null;
        }

        var resources = Targets(current.Resource, stated, steps.LastOrDefault(), name);

        // A policy judges the end of a path by its class, and never by a context over that.
        if (steps.Length > 0)
        {
            resources.RemoveAll(types.IsOverClass);
        }

        if (resources.Count == 0)
        {
            return null;
        }

        string? NameOn(string resource) =>
            Spellings(name).FirstOrDefault(spelling => IsBuiltIn(spelling) || IsDefined(resource, spelling));

        var found = resources.ConvertAll(resource => (Resource: resource, Name: NameOn(resource)));
        if (found.Find(item => IsBuiltIn(item.Name) && !IsDefined(item.Resource, item.Name!)).Name is { } builtIn)
        {
            return BuiltIn(current, builtIn, resources, target, path is not null);
        }

        if (current.BeforeAction && found[0].Name is { } own && SystemHalf(current.Resource, own) is { } system)
        {
            // Before an action the gem knows only the system half of a name.
            var half = Translate(system, current.Resource, current.Rule, beforeAction: true);
            return Needing(current, half.RequiresUser, half.Test);
        }

        var bareName = Spellings(name).LastOrDefault() ?? name;
        var rules = found.ConvertAll(item =>
            Resolve(item.Resource, item.Name ?? bareName, current.Definition, byPath: steps.Length > 0)
        );
        if (steps.Length == 0 && IsOpenOnSameRecord(rules[0]))
        {
            throw new ImportException(
                ImportCode.RefusedByGem,
                current.Definition.Place,
                $"'{rules[0].Name}' of {current.Resource} depends on itself, which the gem refuses. Break the circle."
            );
        }

        current.StepsBack += rules.Exists(rule => rule.Test is null) ? 1 : 0;
        current.Rule.IsRecursive |= rules.Exists(rule => rule.IsRecursive || rule.Test is null);
        current.Rule.UsesUndefined |= rules.Exists(rule => rule.UsesUndefined);

        // The path may end at any resource, so an inherited rule must mean the same for all of them.
        var isOpenEnded = steps.Length > 0 && resources[^1] == All && (rules[^1].IsRight || !rules[^1].IsShared);
        if (isOpenEnded)
        {
            return null;
        }

        var test =
            steps.Length > 0
                ? Refer(rules, target, current.Definition, current.IsBounded)
                : OnSameRecord(resources[0], rules[0], current.Definition);
        if (test is null)
        {
            return null;
        }

        // With a resource named, the gem does not test the path for nil but fails on it.
        test = test.FailsOnlyIf(stated is null ? target.Reachable : target.Exists);
        current.RequiresUser |= path is not null && current.Definition.Side == Side.Right;
        return Needing(current, rules.Exists(rule => rule.RequiresUser), test);
    }

    // In a context over a class, a name would ask the rule of that class, so the rule is written out.
    private RubyTest OnSameRecord(string resource, ResolvedRule rule, Definition asker) =>
        types.IsOverClass(resource) && rule.Test is { } test ? test : Refer([rule], null, asker)!;

    /// <summary>The system relation of a name that also has a relation on records.</summary>
    private Definition? SystemHalf(string resource, string name) =>
        definitions.FindOrInherit(resource, name, Side.Record) is null
            ? null
            : definitions.FindOrInherit(resource, name, Side.System);

    /// <summary>Whether the rule is being worked out, and no path has been followed since.</summary>
    private bool IsOpenOnSameRecord(ResolvedRule rule) =>
        rule.Test is null && !_open.SkipWhile(item => item.Rule != rule).Skip(1).Any(item => item.ByPath);

    // A right needs a user as soon as one rule in it does. A relation that needs none must ask.
    private static RubyTest Needing(Translation current, bool requiresUser, RubyTest test)
    {
        current.RequiresUser |= requiresUser && current.Definition.Side == Side.Right;
        return requiresUser && current.Definition is { Side: not Side.Right, RequiresUser: false }
            ? WithUser(test)
            : test;
    }

    private static bool IsBuiltIn(string? name) => name is "logged_in" or "__self__";

    private bool IsDefined(string resource, string name) =>
        definitions.Defines(resource, name)
        || definitions.Defines(All, name)
        || definitions.MaybeDefined.ContainsKey(name);

    private RubyTest? BuiltIn(Translation current, string name, List<string> resources, Operand target, bool byPath)
    {
        if (name == "logged_in")
        {
            return byPath ? null : RubyTest.Exact(Clause.SignedIn);
        }

        if (resources is not [var resource] || resource == All || current.BeforeAction)
        {
            return null;
        }

        // The user's own record is the user; any other belongs to one through its `user`.
        var owner = isUserType(resource) ? target : target.Member("user");
        return owner is null ? null : Needing(current, requiresUser: true, RubyTest.Equal(owner, Operand.SignedInUser));
    }

    /// <summary>
    /// The resources that the end of a path may be. Without the models, its name is all there is to go by.
    /// </summary>
    private List<string> Targets(string from, string? stated, string? last, string name)
    {
        var leadsToOwnType = last is not null && Inflection.NamesOwnType(last);
        var named = last is null || leadsToOwnType ? from : last;
        var isKnown = last is null || leadsToOwnType || definitions.HasResource(named);
        if (stated is not null)
        {
            // A policy judges an object by its own type, and cannot borrow the rules of another.
            var fits = !isKnown || named == stated || leadsToOwnType;
            return fits && definitions.HasResource(stated) ? [stated] : [];
        }

        if (isKnown)
        {
            return [named];
        }

        _work += definitions.Resources.Count();
        var candidates = definitions.Resources.Select(resource => resource.Name).Append(All);
        return
        [
            .. candidates.Where(resource => Spellings(name).Any(spelling => definitions.Defines(resource, spelling))),
        ];
    }

    /// <summary>The test for a rule of one name on several resources, or null if they cannot share one.</summary>
    private RubyTest? Refer(List<ResolvedRule> rules, Operand? target, Definition asker, bool isBounded = false)
    {
        var name = rules[0].Name;
        var isRight = rules[0].IsRight;
        if (rules.Exists(rule => rule.Name != name || rule.IsRight != isRight))
        {
            return null;
        }

        var isOpen = rules.Exists(rule => rule.Test is null);
        var bound = isOpen && isBounded ? RecursionBound.Text : "";
        if (bound.Length > 0)
        {
            RecursionBound.Warn(asker.Place, report);
        }

        rules.ForEach(rule => rule.IsUsed = true);
        var testsRecord = target is not null || rules.Exists(rule => rule.Test?.Holds.TestsRecord ?? true);
        var on = (target ?? Operand.Record).Text + bound;
        var needs = rules.Select(rule => rule.Relation).OfType<PolicyRelation>();
        var holds = isRight
            ? Clause.Flag($"can {privileges[name]} {on}", testsRecord)
            : Clause.Flag(
                target is null && !isOpen ? _names.For(name) : $"{_names.For(name)} of {on}",
                testsRecord,
                needs
            );
        if (!isOpen && rules.TrueForAll(rule => rule.Test!.IsExact && !rule.IsRecursive))
        {
            return RubyTest.Exact(holds);
        }

        var negations = rules.ConvertAll(rule => NegationOf(rule, asker));
        var fails = Clause.Flag(
            target is null ? negations[0].Name : $"{negations[0].Name} of {target.Text}",
            testsRecord,
            negations
        );
        return new(holds, target is null ? fails : Clause.Or(target.Exists.Not(), fails));
    }

    private PolicyRelation NegationOf(ResolvedRule rule, Definition asker)
    {
        if (rule.Negation is null)
        {
            rule.Negation = Declare(
                rule.Home,
                rule.Origin ?? asker,
                _names.For(rule.Name, "not_*"),
                $"it must hold where '{rule.Name}', which is recursive, does not"
            );
            rule.Negation.Body = rule.IsRecursive ? null : rule.Test?.Fails;
        }

        return rule.Negation;
    }
}
