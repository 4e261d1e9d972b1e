using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Filters;

// Forms in which an index finds the records that pass, so that the others are never read.
internal sealed partial class SqlPlanner
{
    private static bool IsClosed(Exists exists) =>
        Array.TrueForAll(exists.Body.Free, free => free == StoredValue.Database || free.Index == exists.Variable.Index);

    private static bool StartsIndex(IProperty column) =>
        column.GetContainingKeys().Any(key => key.Properties[0] == column)
        || column.GetContainingIndexes().Any(index => index.Properties[0] == column && index.GetFilter() is null);

    /// <summary>
    /// Alternatives that each have an index. If one has none, the database reads every record anyway, and on PostgreSQL
    /// it would then search each array from end to end for each of them.
    /// </summary>
    private Condition? ByIndex(Junction alternatives)
    {
        List<Condition> planned = [];
        foreach (var alternative in alternatives.Operands)
        {
            if (
                (alternative.IsUserOnly ? alternative : ByIndex(alternative, IsPostgres ? SetForm.Array : SetForm.In))
                is not { } indexed
            )
            {
                return null;
            }

            planned.Add(indexed);
        }

        return Condition.Or(planned);
    }

    /// <summary>
    /// PostgreSQL hopes to fill a page by reading the table in order, which for most users reads most of it. Told to
    /// expect few rows, it finds them by the indexes and sorts them.
    /// </summary>
    private Condition? ForPage(Condition? indexed)
    {
        if (!IsPostgres || rows != RowCount.Page || indexed is null || !indexed.Has<PlannedTest>())
        {
            return indexed;
        }

        return
            indexed.Free.FirstOrDefault(free => free.Index == 0) is { } record
            && map.EntityOf(record.Type)?.FindPrimaryKey() is { } key
            ? Condition.And(indexed, new LowEstimate(record, key.Properties[0]))
            : indexed;
    }

    /// <summary>The condition in a form that an index of its record serves, or null if it has none.</summary>
    private Condition? ByIndex(Condition condition, SetForm form) =>
        condition switch
        {
            Junction { IsAnd: true } all => FirstByIndex(all, form),
            Junction any => Condition.Or(Merged(any.Operands)) switch
            {
                Junction { IsAnd: false } several => ByIndex(several),
                var one => ByIndex(one, form),
            },
            Recursion { Subject: Variable or ConvertValue { Operand: Variable } } recursion => AsQuery(recursion, form),
            Exists { Source: StoredValue } exists => FromUser(exists, form),
            Exists exists => OverNavigation(exists, form),
            Comparison { Comparator: Comparator.Equal, Right.IsUserOnly: true } or OneOf or InSet => OfColumn(
                (Test)condition,
                form
            ),
            _ => null,
        };

    private Condition? FirstByIndex(Junction all, SetForm form)
    {
        foreach (var operand in all.Operands.Where(operand => !operand.IsUserOnly))
        {
            if (ByIndex(operand, form) is { } indexed)
            {
                return Condition.And(
                    all.Operands.Select(other =>
                        other == operand ? indexed : Plan(other, Place.Optional, isAlternative: true)
                    )
                );
            }
        }

        return null;
    }

    private Condition? OfColumn(Test test, SetForm form)
    {
        if (Subquery.Innermost(test, member => !member.IsUserOnly && map.RelationOf(member) is not null) is { } hop)
        {
            return ByIndex(
                Subquery.Around(test, hop, rest => rest, (value, row) => value.Equals(hop) ? row : null),
                form
            );
        }

        return IsIndexed((Value)test.Children[0]) ? test : null;
    }

    private UserSet? FromUser(Exists exists, SetForm form)
    {
        if (_chains.FromUser(exists) is not { } found || !IsIndexed(found.Tested))
        {
            return null;
        }

        var chain = found.Chain with { Filter = Plan(found.Chain.Filter, Place.Optional, isAlternative: false) };
        return new UserSet(exists, found with { Chain = chain }, form);
    }

    private Condition? OverNavigation(Exists exists, SetForm form)
    {
        if (
            exists.Source is not MemberValue { Target: Variable or ConvertValue { Operand: Variable } }
            || !IsClosed(exists)
        )
        {
            return null;
        }

        var navigation = map.RelationOf(exists.Source);
        var ownKey = navigation switch
        {
            INavigation { IsOnDependent: true } reference => reference.ForeignKey.Properties,
            INavigation dependents => dependents.ForeignKey.PrincipalKey.Properties,
            ISkipNavigation link => link.ForeignKey.PrincipalKey.Properties,
            _ => [],
        };
        if (ownKey is not [var column] || !StartsIndex(column))
        {
            return null;
        }

        // Where the body tests only the key of the row behind a reference, the foreign key stands for that row.
        if (
            navigation is INavigation { IsOnDependent: true, ForeignKey: var key }
            && IsJoin(exists)
            && ByIndex(exists.Body, form) is { } body
            && UsesOnlyKey(body, exists.Variable, key)
        )
        {
            return WithBody(exists, body);
        }

        var related = (IsPostgres ? null : ByIndex(exists.Body, SetForm.In))
            ?? Plan(exists.Body, Place.Required, isAlternative: false);
        return new RelatedSet(WithBody(exists, related), form);
    }

    private bool UsesOnlyKey(Condition planned, Variable row, IForeignKey key)
    {
        var principalKey = key.PrincipalKey;
        return planned switch
        {
            _ when !planned.Uses(row) => true,
            _ when map.ForeignKeyColumnFor(key, principalKey.Properties[0]) is null => false,
            Junction junction => junction.Operands.All(operand => UsesOnlyKey(operand, row, key)),
            RecursiveQuery query => query.Recursion.Subject is Variable && principalKey.IsPrimaryKey(),
            RelatedSet { Exists.Source: MemberValue { Target: Variable } source } => map.RelationOf(source) switch
            {
                INavigation { IsOnDependent: false } dependents => dependents.ForeignKey.PrincipalKey == principalKey,
                ISkipNavigation link => link.ForeignKey.PrincipalKey == principalKey,
                _ => false,
            },
            _ => false,
        };
    }

    private bool IsIndexed(Value value) =>
        value is MemberValue { Target: Variable or ConvertValue { Operand: Variable } } member
        && map.PropertyOf(member) is IProperty column
        && StartsIndex(column);
}
