using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

// How a rule reaches related rows.
internal sealed partial class ModelFilterWriter
{
    /// <summary>
    /// The rows that were reached by a foreign key. Their key is read from that, so a rule that needs no more needs no
    /// join.
    /// </summary>
    private readonly Dictionary<Expression, (Expression Dependent, IForeignKey Key)> _principals = [];

    /// <summary>The key by which <see cref="RelatedKeys"/> gives the rows of a navigation.</summary>
    public static IKey KeyOfRelated(INavigationBase navigation) =>
        (navigation as ISkipNavigation)?.Inverse.ForeignKey.PrincipalKey
        ?? navigation.TargetEntityType.FindPrimaryKey()!;

    /// <summary>
    /// A query for the keys of the related rows that a rule sees. Those of a many-to-many come from its links, which
    /// SQLite can join.
    /// </summary>
    public Expression RelatedKeys(
        Expression row,
        INavigationBase navigation,
        Func<Expression, IReadOnlyList<IProperty>, Expression> select
    )
    {
        var link = navigation as ISkipNavigation;
        var type = link?.JoinEntityType ?? navigation.TargetEntityType;
        var rows = QueryCalls.Where(new EntityQueryRootExpression(type), other =>
            link is null
                ? IsRelated(row, (INavigation)navigation, other)
                : All([
                    Matches(link.ForeignKey, other, row),
                    AppFilter(type, other),
                    Any(new EntityQueryRootExpression(link.TargetEntityType), target =>
                        All([Matches(link.Inverse.ForeignKey, other, target), AppFilter(link.TargetEntityType, target)])
                    ),
                ])
        );
        var each = Expression.Parameter(type.ClrType);
        var selector = Expression.Lambda(
            select(each, link?.Inverse.ForeignKey.Properties ?? KeyOfRelated(navigation).Properties),
            each
        );
        return Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Select),
            [each.Type, selector.ReturnType],
            rows,
            Expression.Quote(selector)
        );
    }

    protected override Expression Write(Condition condition)
    {
        if (condition is not Test { IsUserOnly: false } test)
        {
            return base.Write(condition);
        }

        // The hop nearest the record that may not be a join gets a subquery of its own around the test.
        var hop = test
            .Children.OfType<Value>()
            .SelectMany(value => value.Descendants())
            .OfType<MemberValue>()
            .LastOrDefault(member =>
                !member.IsUserOnly
                && _map.RelationOf(member) is { IsCollection: false } reference
                && NeedsSubquery(reference)
            );
        return base.Write(
            hop is null || (test is Exists exists && exists.Source.Equals(hop))
                ? test
                : ModelSchema.InSubquery(
                    test,
                    hop,
                    rest => rest,
                    (candidate, row) => candidate.Equals(hop) ? row : null
                )
        );
    }

    protected override Expression Some(Exists exists)
    {
        List<Expression> tests = [];
        if (exists.Source is StoredValue stored)
        {
            var type = _map.EntityOf(stored.Type)!;
            var key = type.FindPrimaryKey()!.Properties;
            var values = key.Select(part =>
                    Supplied(new MemberValue(stored.Entity, MappedMember.ForKey(part)), tests, null)
                )
                .ToList();
            return All([
                Any(new EntityQueryRootExpression(type), row =>
                    All([
                        .. key.Select((part, i) => AreEqual(Column(row, part), values[i])),
                        AppFilter(type, row),
                        Body(exists, row),
                    ])
                ),
                .. tests,
            ]);
        }

        var navigation = _map.RelationOf(exists.Source);
        if (navigation is null || !(navigation.IsCollection || NeedsSubquery(navigation)))
        {
            _elementOf[exists.Variable] = ColumnOf(exists.Source);
            return base.Some(exists);
        }

        var owner = Tested(((MemberValue)exists.Source).Target, tests);
        return All([
            .. tests,
            navigation is ISkipNavigation link
                ? Any(new EntityQueryRootExpression(link.JoinEntityType), join =>
                    All([
                        Matches(link.ForeignKey, join, owner),
                        AppFilter(link.JoinEntityType, join),
                        Linked(exists, link, join),
                    ])
                )
                : Any(new EntityQueryRootExpression(navigation.TargetEntityType), row =>
                    All([IsRelated(owner, (INavigation)navigation, row), Body(exists, row)])
                ),
        ]);
    }

    protected override IEnumerable<Expression> NotNull(Expression value) =>
        _principals.TryGetValue(value, out var reached)
            ? reached
                .Key.Properties.Where(key => key.IsNullable)
                .SelectMany(key => base.NotNull(Mapped(reached.Dependent, key)))
            : base.NotNull(value);

    private Expression Mapped(Expression row, IPropertyBase member)
    {
        if (
            member is IProperty property
            && _principals.TryGetValue(row, out var reached)
            && reached.Key.PrincipalKey.Properties.ToList().IndexOf(property) is >= 0 and var part
            && reached.Key.Properties[part].ClrType.Plain() == property.ClrType.Plain()
        )
        {
            return Mapped(reached.Dependent, reached.Key.Properties[part]);
        }

        var column = Column(row, member);
        if (
            member is INavigation { IsOnDependent: true, ForeignKey.IsOwnership: false } reference
            && !ModelMap.HasAppFilter(reference.TargetEntityType)
        )
        {
            _principals[column] = (row, reference.ForeignKey);
        }

        return column;
    }

    /// <summary>
    /// The body, for the target of a link. `user in Members` reads the target's key alone, and the link holds that.
    /// </summary>
    private Expression Linked(Exists exists, ISkipNavigation link, Expression join)
    {
        var (type, key) = (link.TargetEntityType, link.Inverse.ForeignKey);
        var uses = exists
            .Body.Descendants()
            .Where(node =>
                node.Children.Contains(exists.Variable)
                && !(node is Exists inner && inner.Variable.Equals(exists.Variable))
            );
        if (
            ModelMap.HasAppFilter(type)
            || !key.IsRequired
            || !key
                .Properties.Select(part => part.ClrType.Plain())
                .SequenceEqual(key.PrincipalKey.Properties.Select(part => part.ClrType.Plain()))
            || !uses.All(use =>
                use is MemberValue member && key.PrincipalKey.Properties.Contains(_map.PropertyOf(member))
            )
        )
        {
            return Any(new EntityQueryRootExpression(type), row =>
                All([Matches(key, join, row), AppFilter(type, row), Body(exists, row)])
            );
        }

        var target = Expression.Parameter(type.ClrType);
        _principals[target] = (join, key);
        return Body(exists, target);
    }

    // For a required reference EF Core writes an inner join, which drops the record itself when a filter hides the
    // target.
    private bool NeedsSubquery(INavigationBase reference) =>
        ModelMap.HasAppFilter(reference.TargetEntityType)
        || (AvoidsGuardedJoins && _map.MayGuardReads(reference.TargetEntityType));

    private Expression IsRelated(Expression row, INavigation navigation, Expression target) =>
        All([
            navigation.IsOnDependent
                ? Matches(navigation.ForeignKey, row, target)
                : Matches(navigation.ForeignKey, target, row),
            AppFilter(navigation.TargetEntityType, target),
        ]);

    // Between two nullable columns EF Core would add "or both are null", which no index serves.
    private Expression Matches(IForeignKey key, Expression dependent, Expression principal) =>
        All(
            key.Properties.SelectMany(
                (property, i) =>
                {
                    var (left, right) = (
                        Mapped(dependent, property),
                        Mapped(principal, key.PrincipalKey.Properties[i])
                    );
                    return (left.Type.CanBeNull() && right.Type.CanBeNull() ? NotNull(left) : []).Append(
                        AreEqual(left, right)
                    );
                }
            )
        );

    private static Expression AreEqual(Expression left, Expression right) =>
        Microsoft.EntityFrameworkCore.Infrastructure.ExpressionExtensions.CreateEqualsExpression(
            left.As(left.Type.OrNull()),
            right.As(left.Type.OrNull())
        );

    private Expression AppFilter(IEntityType type, Expression row) =>
        All(
            !WritesAppFilters
                ? []
                : type.GetRootType()
                    .GetDeclaredQueryFilters()
                    .Select(filter => filter.Expression)
                    .OfType<LambdaExpression>()
                    .Select(filter =>
                        Parameterized(filter.Body).Replace(node => node == filter.Parameters[0] ? row : null)
                    )
        );
}
