using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>A path and the type of what it ends at.</summary>
internal sealed record TypedPath(PathTerm Term, Type Type, bool IsMany = false);

/// <summary>
/// Makes well-typed paths from <c>this</c> (when there is one), <c>user</c>, the input and the variables in scope.
/// </summary>
internal sealed record PathGenerator(Random Random, Type? Self, ImmutableList<TypedPath> Variables)
{
    /// <summary>A path that meets a demand, or null when some tries found none.</summary>
    public TypedPath? Find(Func<TypedPath, bool> wanted, double fromUser)
    {
        for (var attempt = 0; attempt < 40; attempt++)
        {
            var candidates = Extend(Root(fromUser), Random.Pick([1, 1, 1, 1, 1, 2, 2, 3])).Where(wanted).ToList();
            if (candidates.Count > 0)
            {
                return Random.Pick(candidates);
            }
        }

        return null;
    }

    private TypedPath Root(double fromUser)
    {
        if (!Variables.IsEmpty && Random.Chance(0.9 - fromUser))
        {
            return Random.Chance(0.8) ? Variables[^1] : Random.Pick(Variables);
        }

        if (Random.Chance(fromUser / 3))
        {
            var member = Random.Pick(Schema.Members(typeof(RequestFacts)));
            return new(new(PathTerm.Input, [member.Name]), member.Type);
        }

        return Self is null || Random.Chance(fromUser)
            ? new(new(PathTerm.User, []), typeof(Person))
            : new(new(PathTerm.This, []), Self);
    }

    // Walks at random up to the last step, and offers the path so far with every way to take that step.
    private IEnumerable<TypedPath> Extend(TypedPath path, int length)
    {
        if (!Schema.IsEntity(path.Type))
        {
            return [path];
        }

        var next = Schema
            .Members(path.Type)
            .Select(member => new TypedPath(
                path.Term.Dot(member.Name),
                member.Type,
                path.IsMany || member.IsCollection
            ))
            .ToList();
        if (path.Term is { Root: PathTerm.User, Members.IsEmpty: true })
        {
            next.Add(new TypedPath(path.Term.Dot(nameof(Person.Seniority)), typeof(int)));
        }

        return length == 1
            ? [path, .. next]
            : Extend(Random.Pick(next.Where(step => Schema.IsEntity(step.Type)).ToList()), length - 1);
    }
}
