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

    /// <summary>What the names of parameters start with.</summary>
    internal const char ParameterName = 'p';

    private const char SubtypeName = 's';

    /// <summary>A condition on a type or, for null, on the user alone.</summary>
    public Test Next(Type? self) => Next(self, []);

    /// <summary>False leaves out <c>can</c> and <c>of</c>.</summary>
    internal bool TakesSteps { get; init; } = true;

    /// <summary>The body of a relation with parameters.</summary>
    internal Test Next(Type? self, IEnumerable<(string Name, Type Type)> parameters)
    {
        var variables = parameters.Select(parameter => new TypedPath(new PathTerm(parameter.Name, []), parameter.Type));
        return Next(new PathGenerator(random, self, [.. variables]), random.Pick([0, 0, 1, 1, 2, 2, 3]));
    }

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
                < 70 => Relation(paths.Self) is { } line
                    ? new RelationTest(line.Name) { Arguments = Arguments(line, paths) }
                    : null,
                < 77 => TakesSteps ? Step(paths) : null,
                < 79 => Subtype(paths, depth),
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

    private TypeTest? Subtype(PathGenerator paths, int depth)
    {
        // The classes of documents have subtypes, and any row may have an interface.
        var ofDoc = random.Chance(0.7);
        if (
            paths.Find(
                path => !path.IsMany && (ofDoc ? path.Type == typeof(Doc) : Schema.IsEntity(path.Type)),
                fromUser: 0.2
            )
            is not { } subject
        )
        {
            return null;
        }

        var type = random.Pick<Type>(
            ofDoc ? [typeof(Memo), typeof(Contract), typeof(IReviewed)] : [typeof(IOwned), typeof(IReviewed)]
        );
        var variable = new TypedPath(new PathTerm($"{SubtypeName}{paths.Variables.Count}", []), type);
        var body = random.Chance(0.2)
            ? null
            : Next(paths with { Variables = paths.Variables.Add(variable) }, depth - 1);
        return new TypeTest(subject.Term, type, variable.Term.Root, body);
    }

    private ImmutableList<Term> Arguments(RelationLine relation, PathGenerator paths)
    {
        Term Argument(Type type)
        {
            var own = paths.Variables.Find(variable =>
                variable.Type == type && variable.Term.Root.StartsWith(ParameterName)
            );
            return own is not null && random.Chance(0.7)
                ? own.Term
                : new LiteralTerm(random.Pick(Domain.Values(type)), AsString: random.Chance(0.3));
        }

        return [.. relation.Parameters.Select(parameter => Argument(parameter.Type))];
    }

    private StepTest? Step(PathGenerator paths)
    {
        if (paths.Find(path => Schema.IsEntity(path.Type), fromUser: 0.1) is not { } target)
        {
            return null;
        }

        // The static type of `this` in an inherited rule, or of a name after `is`, is not fixed by the language, and
        // bounded steps are counted by it.
        var isNarrowed = target.Term is { Root: PathTerm.This or [SubtypeName, ..], Members.IsEmpty: true };
        int? bound = !isNarrowed && random.Chance(0.3) ? random.Next(1, 3) : null;
        if (random.Chance(0.65))
        {
            return new CanTest(
                random.Pick(["read", "read", "update", random.Pick(Domain.Privileges)]),
                target.Term,
                target.Type,
                bound
            );
        }

        return Relation(target.Type) is { } line
            ? new OfTest(line.Name, target.Term, target.Type, bound) { Arguments = Arguments(line, paths) }
            : null;
    }

    private RelationLine? Relation(Type? type)
    {
        // Nor does the language say whether a rule on an interface sees a class's own version of a relation.
        var lines = policy
            .Resources.Where(block => block.Type?.IsAssignableFrom(type) ?? true)
            .SelectMany(block => block.Relations)
            .Where(line => line.Name != Overridable || type is not { IsInterface: true })
            .ToList();
        return lines.Count == 0 ? null : random.Pick(lines);
    }
}
