using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;
using EfExpressions = Microsoft.EntityFrameworkCore.Infrastructure.ExpressionExtensions;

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
        Expression IsKept(Expression other) =>
            link is null
                ? All([IsRelated(row, (INavigation)navigation, other), AppFilter(type, other)])
                : All([Matches(link.ForeignKey, other, row), AppFilter(type, other), TargetOf(link, other, null)]);

        var rows = QueryCalls.Where(new EntityQueryRootExpression(type), IsKept);
        var each = Expression.Parameter(type.ClrType);
        var columns = link?.Inverse.ForeignKey.Properties ?? KeyOfRelated(navigation).Properties;
        var selector = Expression.Lambda(select(each, columns), each);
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
            return condition is PlannedTest planned ? WritePlanned(planned) : base.Write(condition);
        }

        // The hop nearest the record that may not be a join gets a subquery of its own around the test.
        var hop = Subquery.Innermost(test, member =>
            !member.IsUserOnly
            && _map.RelationOf(member) is { IsCollection: false } reference
            && NeedsSubquery(reference)
        );
        if (hop is null || (test is Exists exists && exists.Source.Equals(hop)))
        {
            return test is Recursion ? Write(Plan(test, RowCount.Few)) : WriteExactly(test);
        }

        return base.Write(Subquery.Around(test, hop, rest => rest, (value, row) => value.Equals(hop) ? row : null));
    }

    protected override Expression Some(Exists exists)
    {
        _columns.Enter(exists);
        if (exists.Source is StoredValue stored)
        {
            return SomeStoredRow(exists, stored);
        }

        var navigation = _map.RelationOf(exists.Source);
        if (navigation is null || !(navigation.IsCollection || NeedsSubquery(navigation)))
        {
            return base.Some(exists);
        }

        List<Expression> tests = [];
        var source = (MemberValue)exists.Source;
        var owner = Tested(source.Target, tests);
        var related = navigation is ISkipNavigation link
            ? SomeRow(
                link.JoinEntityType,
                join => Matches(link.ForeignKey, join, owner),
                join => Linked(exists, link, join),
                isFenced: _fenced.Contains(exists)
            )
            : SomeRow(
                navigation.TargetEntityType,
                row => IsRelated(owner, (INavigation)navigation, row),
                row => Body(exists, row),
                source.Member is UnfilteredReference,
                _fenced.Contains(exists)
            );
        return All([.. tests, related]);
    }

    protected override IEnumerable<Expression> NotNull(Expression value)
    {
        if (!_principals.TryGetValue(value, out var reached))
        {
            return _nullTests.GetValueOrDefault(value) ?? base.NotNull(value);
        }

        var nullable = reached.Key.Properties.Where(key => key.IsNullable);
        return nullable.SelectMany(key => base.NotNull(Mapped(reached.Dependent, key)));
    }

    // Not every type of key has an == operator, and not every translator of LINQ knows Equals.
    private static Expression AreEqual(Expression left, Expression right)
    {
        var type = left.Type.OrNull();
        return
            type.Plain().IsPrimitive || type.Plain().GetMethod("op_Equality", [type.Plain(), type.Plain()]) is not null
            ? Expression.Equal(left.As(type), right.As(type))
            : EfExpressions.CreateEqualsExpression(left.As(type), right.As(type));
    }

    /// <summary>Whether a row of a type is the one looked for, and passes a test.</summary>
    private Expression SomeRow(
        IEntityType type,
        Func<Expression, Expression> isWanted,
        Func<Expression, Expression>? test,
        bool isUnfiltered = false,
        bool isFenced = false
    )
    {
        Expression Passes(Expression row)
        {
            List<Expression> tests = [isWanted(row), FilterUnless(isUnfiltered, type, row)];
            return All(test is null ? tests : [.. tests, test(row)]);
        }

        var rows = RowsOf(type, isUnfiltered);
        return isFenced ? InSubquery(() => AnyPlannedOnce(rows, Passes)) : Any(rows, Passes);
    }

    private Expression SomeStoredRow(Exists exists, StoredValue stored)
    {
        List<Expression> flags = [];
        var type = _map.EntityOf(stored.Type)!;
        var hasKey = HasKeyOf(stored, flags);
        var isFenced = _fenced.Contains(exists);
        return All([SomeRow(type, hasKey, row => Body(exists, row), stored.IsUnfiltered, isFenced), .. flags]);
    }

    /// <summary>Writes the test that a row is the stored one of an object of the user's.</summary>
    private Func<Expression, Expression> HasKeyOf(StoredValue stored, List<Expression> flags)
    {
        var key = _map.EntityOf(stored.Type)!.FindPrimaryKey()!.Properties;
        Expression ValueOf(IProperty part) =>
            Supplied(new MemberValue(stored.Entity, MappedMember.ForKey(part)), flags, null);

        var values = key.Select(ValueOf).ToList();
        return row => All(key.Select((part, i) => AreEqual(Column(row, part), values[i])));
    }

    private Expression Mapped(Expression row, IPropertyBase member)
    {
        if (
            _principals.TryGetValue(row, out var reached)
            && _map.ForeignKeyColumnFor(reached.Key, member) is { } foreignKey
        )
        {
            return Mapped(reached.Dependent, foreignKey);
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
        var key = link.Inverse.ForeignKey;
        bool UsesTarget(Node node) =>
            node.Children.Contains(exists.Variable)
            && !(node is Exists inner && inner.Variable.Equals(exists.Variable));
        bool IsInLink(Node use) =>
            use is MemberValue member && _map.ForeignKeyColumnFor(key, _map.PropertyOf(member)) is not null;

        if (
            ModelMap.HasAppFilter(link.TargetEntityType)
            || !key.IsRequired
            || !exists.Body.Descendants().Where(UsesTarget).All(IsInLink)
        )
        {
            return TargetOf(link, join, row => Body(exists, row));
        }

        var target = Expression.Parameter(link.TargetEntityType.ClrType);
        _principals[target] = (join, key);
        return Body(exists, target);
    }

    private Expression TargetOf(ISkipNavigation link, Expression join, Func<Expression, Expression>? test) =>
        SomeRow(link.TargetEntityType, target => Matches(link.Inverse.ForeignKey, join, target), test);

    // For a required reference EF Core writes an inner join, which drops the record itself when a filter hides the
    // target.
    private bool NeedsSubquery(INavigationBase reference) =>
        ModelMap.HasAppFilter(reference.TargetEntityType)
        || (AvoidsGuardedJoins && _map.MayGuardReads(reference.TargetEntityType));

    private Expression IsRelated(Expression row, INavigation navigation, Expression target) =>
        navigation.IsOnDependent
            ? Matches(navigation.ForeignKey, row, target)
            : Matches(navigation.ForeignKey, target, row);

    private Expression Matches(IForeignKey key, Expression dependent, Expression principal)
    {
        List<Expression> tests = [];
        foreach (var (foreign, own) in key.Properties.Zip(key.PrincipalKey.Properties))
        {
            var left = Mapped(dependent, foreign);
            var right = Mapped(principal, own);

            // Between two nullable columns EF Core would add "or both are null", which no index serves.
            if (left.Type.CanBeNull() && right.Type.CanBeNull())
            {
                tests.AddRange(NotNull(left));
            }

            tests.Add(AreEqual(left, right));
        }

        return All(tests);
    }

    private Expression FilterUnless(bool isUnfiltered, IEntityType type, Expression row) =>
        isUnfiltered ? Expression.Constant(true) : AppFilter(type, row);

    private Expression AppFilter(IEntityType type, Expression row)
    {
        var filters = WritesAppFilters ? ModelMap.AppFiltersOf(type) : [];
        return All(
            filters.Select(filter =>
                Parameterized(filter.Body).Replace(node => node == filter.Parameters[0] ? row : null)
            )
        );
    }
}
