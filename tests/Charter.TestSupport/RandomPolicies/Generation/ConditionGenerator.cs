using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>
/// Makes well-typed conditions that may use the relations of a policy. <see cref="Expansion"/> tells whether they
/// recurse too far.
/// </summary>
public sealed class ConditionGenerator(Random random, PolicyTree policy)
{
    /// <summary>The relation of <c>resource *</c> that some types define for themselves.</summary>
    internal const string Overridable = "trusted";

    /// <summary>A condition on a type or, for null, on the user alone.</summary>
    public Test Next(Type? self) => Next(new PathGenerator(random, self, []), random.Pick([0, 0, 1, 1, 2, 2, 3]));

    /// <summary>
    /// A step along the folder tree that leads back to the given privilege or relation, joined with a plain condition.
    /// </summary>
    internal Test Recursive(string name, bool isPrivilege)
    {
        var target = new PathTerm(
            PathTerm.This,
            random.Pick<ImmutableList<string>>([
                ["Parent"],
                ["Parent"],
                ["Children"],
                ["Pinned", "Folder"],
            ])
        );
        var bound = random.Next(1, 4);
        Test step = isPrivilege
            ? new CanTest(name, target, typeof(Folder), bound)
            : new OfTest(name, target, typeof(Folder), bound);
        var plain = Next(new PathGenerator(random, typeof(Folder), []), 0);
        return random.Next(6) switch
        {
            0 => new AndTest(plain, new NotTest(step)),
            1 => new OrTest(plain, new NotTest(step)),
            2 => new AndTest(plain, new OrTest(new NotTest(new QuantifierTest(target, All: false, "", null)), step)),
            _ => new OrTest(plain, step),
        };
    }

    private Test Next(PathGenerator paths, int depth)
    {
        while (true)
        {
            var test = random.Next(depth > 0 ? 0 : 62, 100) switch
            {
                < 15 => new AndTest(Next(paths, depth - 1), Next(paths, depth - 1)),
                < 30 => new OrTest(Next(paths, depth - 1), Next(paths, depth - 1)),
                < 41 => new NotTest(Next(paths, depth - 1)),
                < 62 => Quantifier(paths, depth),
                < 63 => random.Chance(0.7) ? new SignedInTest() : new FlagTest(new LiteralTerm(random.Chance(0.5))),
                < 67 => paths.Find(path => !path.IsMany && path.Type == typeof(bool), fromUser: 0.2) is { } flag
                    ? new FlagTest(flag.Term)
                    : null,
                < 70 => Relation(paths.Self) is { } name ? new RelationTest(name) : null,
                < 77 => Step(paths),
                _ => new ComparisonGenerator(random, paths).Next(),
            };
            if (test is not null)
            {
                return test;
            }
        }
    }

    private QuantifierTest? Quantifier(PathGenerator paths, int depth)
    {
        var many = random.Chance(0.85);
        var ofValues = many && random.Chance(0.12);
        if (
            paths.Find(
                path =>
                    path.IsMany == many
                    && !path.Term.Members.IsEmpty
                    && Schema.IsEntity(path.Type) != ofValues
                    && EndsWell(path),
                fromUser: 0.25
            )
            is not { } source
        )
        {
            return null;
        }

        if (random.Chance(0.1))
        {
            return new QuantifierTest(source.Term, All: false, "", null);
        }

        var variable = new TypedPath(new PathTerm($"v{paths.Variables.Count}", []), source.Type);
        return new QuantifierTest(
            source.Term,
            random.Chance(0.35),
            variable.Term.Root,
            Next(paths with { Variables = paths.Variables.Add(variable) }, depth - 1)
        );

        static bool EndsWell(TypedPath path) =>
            Schema.IsEntity(path.Type) || path.Term.Members[^1] is nameof(Person.Numbers) or nameof(Person.Aliases);
    }

    private StepTest? Step(PathGenerator paths)
    {
        if (paths.Find(path => Schema.IsEntity(path.Type), fromUser: 0.1) is not { } target)
        {
            return null;
        }

        // The static type of `this` in an inherited rule is not fixed by the language, and bounded steps are counted by
        // it.
        int? bound =
            target.Term is not { Root: PathTerm.This, Members.IsEmpty: true } && random.Chance(0.3)
                ? random.Next(1, 3)
                : null;
        if (random.Chance(0.65))
        {
            return new CanTest(
                random.Pick(["read", "read", "update", random.Pick(Domain.Privileges)]),
                target.Term,
                target.Type,
                bound
            );
        }

        return Relation(target.Type) is { } name ? new OfTest(name, target.Term, target.Type, bound) : null;
    }

    private string? Relation(Type? type)
    {
        // Nor does the language say whether a rule on an interface sees a class's own version of a relation.
        var names = policy
            .Resources.Where(block => block.Type?.IsAssignableFrom(type) ?? true)
            .SelectMany(block => block.Relations)
            .Select(relation => relation.Name)
            .Where(name => name != Overridable || type is not { IsInterface: true })
            .ToList();
        return names.Count == 0 ? null : random.Pick(names);
    }
}
