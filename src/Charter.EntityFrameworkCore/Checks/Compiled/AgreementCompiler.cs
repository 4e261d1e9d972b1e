using Charter.EntityFrameworkCore.Mapping;
using Charter.Reflection;
using static System.Linq.Expressions.Expression;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// Compiles the test that a record's objects agree with what the interpreter would read: each reference holds the
/// loaded row that its foreign key names, and no related row has been changed in a column that is read.
/// </summary>
internal sealed class AgreementCompiler
{
    private readonly ParameterExpression _copies = Parameter(typeof(LoadedCopies), "copies");
    private readonly ModelMap _map;

    private AgreementCompiler(ModelMap map) => _map = map;

    public static Func<object, LoadedCopies, bool> Compile(ReadObject reads, Type type, ModelMap map)
    {
        var compiler = new AgreementCompiler(map);
        var record = Parameter(typeof(object), "record");
        var body = Let(record.As(type), typed => compiler.Record(typed, reads));
        return Lambda<Func<object, LoadedCopies, bool>>(body, record, compiler._copies).Compile();
    }

    private static bool LoadsAsItIs(StoredColumn column, object? value) => Equals(column.AsLoaded(value), value);

    private static BlockExpression Let(Expression value, Func<Expression, Expression> test)
    {
        var local = Variable(value.Type);
        return Block([local], Assign(local, value), test(local));
    }

    private static Expression All(IEnumerable<Expression> tests) => tests.ToList().Joined(isAnd: true);

    /// <summary>Reads a member as EF Core does, past any lazy loading.</summary>
    private static MemberExpression Read(Expression entity, IPropertyBase member)
    {
        var storage = member.GetMemberInfo(forMaterialization: false, forSet: false);
        return MakeMemberAccess(entity.As(member.DeclaringType.ClrType), storage);
    }

    /// <summary>The test, for an object of the subtype that has the member.</summary>
    private static Expression IfItHas(Expression entity, IPropertyBase member, Expression test) =>
        member.DeclaringType.ClrType.IsAssignableFrom(entity.Type)
            ? test
            : OrElse(Not(TypeIs(entity, member.DeclaringType.ClrType)), test);

    private static MethodCallExpression AreEqual(Expression left, Expression right)
    {
        var type = left.Type == right.Type ? left.Type : left.Type.OrNull();
        var comparer = Property(null, typeof(EqualityComparer<>).MakeGenericType(type), "Default");
        return Call(comparer, comparer.Type.GetMethod(nameof(Equals), [type, type])!, left.As(type), right.As(type));
    }

    private static Expression IsUnset(Expression value) =>
        value.Type.CanBeNull() ? OrElse(Not(value.IsNotNull()), IsDefault(value)) : IsDefault(value);

    private static MethodCallExpression IsDefault(Expression value) =>
        AreEqual(value, Constant(value.Type.Plain().Default(), value.Type));

    private static Expression KeysMatch(Expression entity, IForeignKey key, Expression principal)
    {
        // EF Core moves a reference as soon as its shadow key is set, so there the reference is all that can differ.
        var pairs = key.Properties.Zip(key.PrincipalKey.Properties).Where(pair => !pair.First.IsShadowProperty());
        return All(pairs.Select(pair => AreEqual(Read(entity, pair.First), Read(principal, pair.Second))));
    }

    /// <summary>Whether the foreign key is known to point nowhere.</summary>
    private static Expression IsNull(Expression entity, IForeignKey key) =>
        key
            .Properties.Where(column => !column.IsShadowProperty() && column.ClrType.CanBeNull())
            .Select(Expression (column) => Not(Read(entity, column).IsNotNull()))
            .ToList()
            .Joined(isAnd: false);

    private static bool IsInClasses(IForeignKey key) =>
        key
            .Properties.Concat(key.PrincipalKey.Properties)
            .All(column => !column.IsShadowProperty() && !column.IsIndexerProperty());

    private static BinaryExpression SameReference(Expression entity, Expression copy, INavigation reference) =>
        ReferenceEqual(Read(entity, reference), Read(copy, reference));

    private Expression Record(Expression record, ReadObject reads)
    {
        var keys = reads.Columns.Where(column => column.IsForeignKey());
        return All([
            .. ColumnsLoadAsTheyAre(record, reads),
            .. keys.Select(column => IfItHas(record, column, KeyHasFollowed(record, column))),
            .. reads.References.Select(path => IfItHas(record, path.Key, Reference(record, path.Key, path.Value))),
        ]);
    }

    private BlockExpression Related(Expression row, IKey key, ReadObject reads) => WithCopy(row, copy =>
        {
            var foreignKeys = reads.References.Keys.SelectMany(reference => reference.ForeignKey.Properties);
            var columns = reads
                .Columns.Union(key.Properties)
                .Union(foreignKeys)
                .Where(column => !column.IsShadowProperty());
            Expression Onwards(INavigation reference, ReadObject next) =>
                AndAlso(SameReference(row, copy, reference), Reference(row, reference, next));

            return All([
                .. columns.Select(column => IfItHas(row, column, AreEqual(Read(row, column), Read(copy, column)))),
                .. ColumnsLoadAsTheyAre(row, reads),
                .. reads.References.Select(path => IfItHas(row, path.Key, Onwards(path.Key, path.Value))),
            ]);
        });

    private BlockExpression Reference(Expression entity, INavigation reference, ReadObject reads)
    {
        var key = reference.ForeignKey;
        return Let(Read(entity, reference), principal =>
            Condition(
                principal.IsNotNull(),
                AndAlso(KeysMatch(entity, key, principal), Related(principal, key.PrincipalKey, reads)),
                IsNull(entity, key)
            )
        );
    }

    /// <summary>
    /// False when a reference may have changed while this column of its foreign key has not followed yet.
    /// </summary>
    private BinaryExpression KeyHasFollowed(Expression record, IProperty column)
    {
        var references = column
            .GetContainingForeignKeys()
            .Select(key => key.DependentToPrincipal)
            .OfType<INavigation>()
            .Where(reference => !reference.IsShadowProperty())
            .ToList();
        Expression Each(Func<INavigation, Expression> test) =>
            All(references.Select(reference => IfItHas(record, reference, test(reference))));
        Expression Matches(INavigation reference) =>
            !IsInClasses(reference.ForeignKey)
                ? Constant(false)
                : Let(Read(record, reference), principal =>
                    AndAlso(principal.IsNotNull(), KeysMatch(record, reference.ForeignKey, principal))
                );

        // A key that is not set may stand for a temporary one. Of an untracked object, one that is set counts.
        var isSet = Not(IsUnset(Read(record, column)));
        var isAsLoaded = WithCopy(record, copy =>
            AndAlso(
                AreEqual(Read(record, column), Read(copy, column)),
                Each(reference => SameReference(record, copy, reference))
            )
        );
        var isUntracked = Call(_copies, nameof(LoadedCopies.IsUntracked), null, record);
        return OrElse(OrElse(AndAlso(isSet, Each(Matches)), isAsLoaded), AndAlso(isSet, isUntracked));
    }

    private IEnumerable<Expression> ColumnsLoadAsTheyAre(Expression entity, ReadObject reads)
    {
        var test = ((Func<StoredColumn, object?, bool>)LoadsAsItIs).Method;
        return reads
            .Columns.Where(column => _map.ColumnOf(column).ChangesValues)
            .Select(column =>
                IfItHas(
                    entity,
                    column,
                    Call(test, Constant(_map.ColumnOf(column)), Read(entity, column).As(typeof(object)))
                )
            );
    }

    private BlockExpression WithCopy(Expression entity, Func<Expression, Expression> test) =>
        Let(Call(_copies, nameof(LoadedCopies.Of), null, entity).As(entity.Type), copy =>
            AndAlso(copy.IsNotNull(), test(copy))
        );
}
