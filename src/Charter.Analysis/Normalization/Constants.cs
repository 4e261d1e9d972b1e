using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>
/// Without types, <c>TalkStatus.Draft</c> binds as a path of the record. This finds the paths that look like enum
/// members.
/// </summary>
internal static class Constants
{
    /// <summary>The policy with those paths as constants.</summary>
    /// <param name="model">The policy.</param>
    /// <param name="objects">The names that some use shows to be objects, from <see cref="PathFacts.Objects"/>.</param>
    public static PolicyModel Recognize(PolicyModel model, HashSet<string> objects)
    {
        // An argument has no other side.
        Value Side(Value value, Value? other) =>
            value
                is MemberValue
                {
                    Target: MemberValue { Target: Variable { Index: 0 }, Member.Name: var type },
                    Member.Name: var name,
                    Type.Kind: TypeKind.Unknown
                }
            && !objects.Contains(type)
            && !name.EndsWith("Id", StringComparison.Ordinal)
            && other is null or MemberValue or Variable or InputValue
            && (other as MemberValue)?.Member.Name != name
                ? new Constant(new NamedConstant(type, name), BuiltInTypes.Unknown)
                : value;

        Condition Walk(Condition condition)
        {
            if (condition is RelationUse use)
            {
                return new RelationUse(
                    use.Name,
                    use.Subject,
                    [.. use.Arguments.Select(argument => Side(argument, null))],
                    use.Bound
                );
            }

            if (condition is not Comparison test)
            {
                return condition.Map(Walk, value => value);
            }

            // Of two paths that both look like one, neither is taken: the choice would depend on which way round the
            // test is written.
            var (left, right) = (Side(test.Left, test.Right), Side(test.Right, test.Left));
            return left != test.Left && right != test.Right
                ? test
                : new Comparison(test.Comparator, left, right, test.Origin);
        }

        return model.Rewrite((condition, _, _) => Walk(condition));
    }

    /// <summary>
    /// After <see cref="Recognize(PolicyModel, HashSet{string})"/>: a rule on <c>*</c> that no longer reads the record
    /// holds for unnamed types too.
    /// </summary>
    public static PolicyModel ForAllTypes(PolicyModel model)
    {
        bool NeedsType(Node node) =>
            node is MemberValue { Target: Variable { Index: 0 } }
            || (
                node is RelationUse { Subject: Variable { Index: 0 } } use
                && model.Relations.Find(use.Name, BuiltInTypes.AnyResource) is null
            );

        return model.WithStarsForAllTypes(rule =>
            rule.Then is null
            && rule.Grants?.Any(grant => grant.Members is not null) != true
            && !rule.If.Descendants().Any(NeedsType)
        ) ?? model;
    }

    public static PolicyModel Recognize(PolicyModel model) =>
        model.Types is null ? Recognize(model, PathFacts.Objects(model)) : model;
}
