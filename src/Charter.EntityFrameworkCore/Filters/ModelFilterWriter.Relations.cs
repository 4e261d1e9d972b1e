using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Queries;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

// How a rule reaches related rows.
internal sealed partial class ModelFilterWriter
{
    /// <summary>The key by which <see cref="RelatedKeys"/> gives the rows of a navigation.</summary>
    public static IKey KeyOfRelated(INavigationBase navigation) => (navigation as ISkipNavigation)?.Inverse.ForeignKey.PrincipalKey ?? navigation.TargetEntityType.FindPrimaryKey()!;

    /// <summary>A query for the keys of the related rows that a rule sees. Those of a many-to-many come from its links, which SQLite can join.</summary>
    public Expression RelatedKeys(Expression row, INavigationBase navigation, Func<Expression, IReadOnlyList<IProperty>, Expression> select)
    {
        var link = navigation as ISkipNavigation;
        var type = link?.JoinEntityType ?? navigation.TargetEntityType;
        var rows = QueryRewriter.Where(new EntityQueryRootExpression(type), other => link is null ? IsRelated(row, navigation, other) : All([
            Matches(link.ForeignKey, other, row),
            AppFilter(type, other),
            Any(new EntityQueryRootExpression(link.TargetEntityType), target => All([Matches(link.Inverse.ForeignKey, other, target), AppFilter(link.TargetEntityType, target)])),
        ]));
        var each = Expression.Parameter(type.ClrType);
        var selector = Expression.Lambda(select(each, link?.Inverse.ForeignKey.Properties ?? KeyOfRelated(navigation).Properties), each);
        return Expression.Call(typeof(Queryable), nameof(Queryable.Select), [each.Type, selector.ReturnType], rows, Expression.Quote(selector));
    }

    protected override Expression Write(Condition condition)
    {
        if (condition is not Test { IsUserOnly: false } test)
        {
            return base.Write(condition);
        }

        // The hop nearest the record that may not be a join gets a subquery of its own around the test.
        var hop = test.Children.OfType<Value>().SelectMany(value => value.Descendants()).OfType<MemberValue>()
            .LastOrDefault(member => !member.IsUserOnly && _map.RelationOf(member) is { IsCollection: false } reference && NeedsSubquery(reference));
        return base.Write(hop is null || (test is Exists exists && exists.Source.Equals(hop)) ? test : ModelSchema.Anchored(test, hop, hop, rest => rest));
    }

    protected override Expression Some(Exists exists)
    {
        List<Expression> tests = [];
        if (exists.Source is StoredValue stored)
        {
            var type = _map.EntityOf(stored.Type)!;
            var key = type.FindPrimaryKey()!.Properties;
            var values = key.Select(part => Supplied(new MemberValue(stored.Entity, MappedMember.ForKey(part)), tests, null)).ToList();
            return All([Any(new EntityQueryRootExpression(type), row => All([.. key.Select((part, i) => AreEqual(Column(row, part), values[i])), AppFilter(type, row), Body(exists, row)])), .. tests]);
        }

        if (_map.RelationOf(exists.Source) is not { } navigation || !NeedsSubquery(navigation))
        {
            _elementOf[exists.Variable] = ColumnOf(exists.Source);
            return base.Some(exists);
        }

        var owner = Tested(((MemberValue)exists.Source).Target, tests);
        return All([.. tests, Any(new EntityQueryRootExpression(navigation.TargetEntityType), row => All([IsRelated(owner, navigation, row), Body(exists, row)]))]);
    }

    // For a required reference EF Core writes an inner join, which drops the record itself when a filter hides the target.
    private bool NeedsSubquery(INavigationBase navigation) => navigation.IsCollection
        ? WritesAppFilters && (ModelMap.HasAppFilter(navigation.TargetEntityType) || (navigation is ISkipNavigation link && ModelMap.HasAppFilter(link.JoinEntityType)))
        : ModelMap.HasAppFilter(navigation.TargetEntityType) || (AvoidsGuardedJoins && _map.MayGuardReads(navigation.TargetEntityType));

    private Expression IsRelated(Expression row, INavigationBase navigation, Expression target) => All([
        navigation switch
        {
            INavigation { IsOnDependent: true } reference => Matches(reference.ForeignKey, row, target),
            INavigation inverse => Matches(inverse.ForeignKey, target, row),
            ISkipNavigation link => Any(new EntityQueryRootExpression(link.JoinEntityType), join =>
                All([Matches(link.ForeignKey, join, row), Matches(link.Inverse.ForeignKey, join, target), AppFilter(link.JoinEntityType, join)])),
            _ => throw new ArgumentOutOfRangeException(nameof(navigation)),
        },
        AppFilter(navigation.TargetEntityType, target),
    ]);

    private static Expression Matches(IForeignKey key, Expression dependent, Expression principal) =>
        All(key.Properties.Select((property, i) => AreEqual(Column(dependent, property), Column(principal, key.PrincipalKey.Properties[i]))));

    private static Expression AreEqual(Expression left, Expression right) =>
        Microsoft.EntityFrameworkCore.Infrastructure.ExpressionExtensions.CreateEqualsExpression(left.As(left.Type.OrNull()), right.As(left.Type.OrNull()));

    private Expression AppFilter(IEntityType type, Expression row) => All(!WritesAppFilters ? [] : type.GetRootType().GetDeclaredQueryFilters()
        .Select(filter => filter.Expression).OfType<LambdaExpression>()
        .Select(filter => Parameterized(filter.Body).Replace(node => node == filter.Parameters[0] ? row : null)));
}
