using Charter.Import.Drafting;

namespace Charter.Import.Annotation;

// What a name inside a condition stands for.
internal sealed partial class Resolver
{
    private Verdict? Refer(Site site, string written, string? path)
    {
        site.UsesOthers = true;
        var dot = written.LastIndexOf('.');
        var (stated, name) = (dot < 0 ? null : written[..dot], written[(dot + 1)..]);
        name = Spellings(name).LastOrDefault() == "self" ? "__self__" : name;
        var steps = path?.Split('.', StringSplitOptions.RemoveEmptyEntries) ?? [];
        var target = steps.Aggregate((Operand?)Operand.Record, (owner, step) => owner?.Member(step));
        if (
            target is null
            || (path is not null && site.BeforeAction)
            || Targets(site.Resource, stated, steps.LastOrDefault(), name) is not [_, ..] resources
        )
        {
            return null;
        }

        var found = resources.ConvertAll(resource =>
            (
                Resource: resource,
                Name: Spellings(name).FirstOrDefault(spelling => IsBuiltIn(spelling) || IsDefined(resource, spelling))
            )
        );
        if (found.Find(item => IsBuiltIn(item.Name) && !IsDefined(item.Resource, item.Name!)).Name is { } builtIn)
        {
            return BuiltIn(site, builtIn, resources, target, path is not null);
        }

        if (
            site.BeforeAction
            && found[0].Name is { } own
            && (catalog.Find(site.Resource, own, Side.System) ?? catalog.Find(All, own, Side.System)) is { } system
            && (catalog.Find(site.Resource, own, Side.Record) ?? catalog.Find(All, own, Side.Record)) is not null
        )
        {
            // Before an action the gem knows only the system half of a name.
            var half = Translate(system, site.Resource, site.Rule, beforeAction: true);
            return Needing(site, half.RequiresUser, half.Verdict);
        }

        var rules = found.ConvertAll(item =>
            Resolve(
                item.Resource,
                item.Name ?? Spellings(name).LastOrDefault() ?? name,
                site.Definition,
                byPath: steps.Length > 0
            )
        );
        if (
            steps.Length == 0
            && rules[0].Verdict is null
            && !_open.SkipWhile(item => item.Rule != rules[0]).Skip(1).Any(item => item.ByPath)
        )
        {
            throw new ImportException(
                ImportCode.RefusedByGem,
                site.Definition.Place,
                $"'{rules[0].Name}' of {site.Resource} depends on itself, which the gem refuses. Break the circle."
            );
        }

        site.Rule.IsRecursive |= rules.Exists(rule => rule.IsRecursive || rule.Verdict is null);
        site.Rule.UsesUndefined |= rules.Exists(rule => rule.UsesUndefined);

        // The path may end at any resource, so an inherited rule must mean the same for all of them.
        var isOpenEnded = steps.Length > 0 && resources[^1] == All && (rules[^1].IsRight || !rules[^1].IsShared);
        if (isOpenEnded || Refer(rules, steps.Length > 0 ? target : null, site.Definition) is not { } verdict)
        {
            return null;
        }

        // With a resource named, the gem does not test the path for nil but fails on it.
        verdict = verdict.FailsOnlyIf(stated is null ? target.Reachable : target.Exists);
        site.RequiresUser |= path is not null && site.Definition.Side == Side.Right;
        return Needing(site, rules.Exists(rule => rule.RequiresUser), verdict);
    }

    // A right needs a user as soon as one rule in it does. A relation that needs none must ask.
    private static Verdict Needing(Site site, bool requiresUser, Verdict verdict)
    {
        site.RequiresUser |= requiresUser && site.Definition.Side == Side.Right;
        return requiresUser && site.Definition is { Side: not Side.Right, RequiresUser: false }
            ? WithUser(verdict)
            : verdict;
    }

    private static bool IsBuiltIn(string? name) => name is "logged_in" or "__self__";

    private bool IsDefined(string resource, string name) =>
        catalog.Defines(resource, name) || catalog.Defines(All, name) || catalog.Doubted.ContainsKey(name);

    private Verdict? BuiltIn(Site site, string name, List<string> resources, Operand target, bool byPath)
    {
        if (name == "logged_in")
        {
            return byPath ? null : Verdict.Exact(Clause.SignedIn);
        }

        // The user's own record is the user; any other belongs to one through its `user`.
        var owner =
            resources is not [var resource] || resource == All || site.BeforeAction ? null
            : isUserType(resource) ? target
            : target.Member("user");
        return owner is null ? null : Needing(site, requiresUser: true, Verdict.Equal(owner, Operand.SignedInUser));
    }

    /// <summary>The resources that the end of a path may be. Without the models, its name is all there is to go by.</summary>
    private List<string> Targets(string from, string? stated, string? last, string name)
    {
        var named =
            last is null || Inflection.NamesKin(last) ? from
            : catalog.HasResource(last) ? last
            : null;
        if (stated is not null)
        {
            // A policy judges an object by its own type, and cannot borrow the rules of another.
            return
                catalog.HasResource(stated)
                && (named is null || named == stated || (last is not null && Inflection.NamesKin(last)))
                ? [stated]
                : [];
        }

        _work += named is null ? catalog.Resources.Count() : 0;
        return named is not null
            ? [named]
            :
            [
                .. catalog
                    .Resources.Select(resource => resource.Name)
                    .Append(All)
                    .Where(resource => Spellings(name).Any(spelling => catalog.Defines(resource, spelling))),
            ];
    }

    /// <summary>The test for a rule of one name on several resources, or null if they cannot share one.</summary>
    private Verdict? Refer(List<ResolvedRule> rules, Operand? target, Definition asker)
    {
        var (name, isRight) = (rules[0].Name, rules[0].IsRight);
        if (rules.Exists(rule => rule.Name != name || rule.IsRight != isRight))
        {
            return null;
        }

        var isOpen = rules.Exists(rule => rule.Verdict is null);
        if (isOpen)
        {
            Bound.Warn(asker.Place, report);
        }

        rules.ForEach(rule => rule.IsUsed = true);
        var testsRecord = target is not null || rules.Exists(rule => rule.Verdict?.Holds.TestsRecord ?? true);
        var on = (target ?? Operand.Record).Text + (isOpen ? Bound.Text : "");
        var needs = rules.Select(rule => rule.Relation).OfType<DraftRelation>();
        var holds = isRight
            ? Clause.Flag($"can {privileges[name]} {on}", testsRecord)
            : Clause.Flag(
                target is null && !isOpen ? _names.For(name) : $"{_names.For(name)} of {on}",
                testsRecord,
                needs
            );
        if (!isOpen && rules.TrueForAll(rule => rule.Verdict!.IsExact && !rule.IsRecursive))
        {
            return Verdict.Exact(holds);
        }

        var negations = rules.ConvertAll(rule => NegationOf(rule, asker));
        var fails = Clause.Flag(
            target is null ? negations[0].Name : $"{negations[0].Name} of {target.Text}",
            testsRecord,
            negations
        );
        return new(holds, target is null ? fails : Clause.Or(target.Exists.Not(), fails));
    }

    private DraftRelation NegationOf(ResolvedRule rule, Definition asker)
    {
        if (rule.Negation is null)
        {
            rule.Negation = Declare(
                rule.Home,
                rule.Origin ?? asker,
                _names.For(rule.Name, "not_*"),
                $"it must hold where '{rule.Name}', which is recursive, does not"
            );
            rule.Negation.Body = rule.IsRecursive ? null : rule.Verdict?.Fails;
        }

        return rule.Negation;
    }
}
