using Charter.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Filters;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>
/// One compiled query that fetches some facts for any number of rows of a table. It tracks nothing, and no guard
/// applies to it.
/// </summary>
internal sealed class FactQuery
{
    private readonly RowSource _source;
    private readonly Fact?[] _facts;
    private readonly List<IEntityType> _types;
    private readonly IReadOnlyList<Slot> _slots;
    private readonly List<QueryParameterExpression> _parameters;
    private readonly ValuesQuery _query;

    private FactQuery(ContextBinding binding, RowSource source, Fact?[] facts, bool async)
    {
        _source = source;
        _facts = facts;
        HasTextKey = source.Key.Properties.Any(key =>
            (key.GetTypeMapping().Converter?.ProviderClrType ?? key.ClrType) == typeof(string)
        );
        _types = [.. source.Type.GetDerivedTypesInclusive().OrderByDescending(type => type.GetAllBaseTypes().Count())];
        var ignoresFilters = !source.Filtered && ModelMap.HasAppFilter(source.Type);
        var writer = new ModelFilterWriter(binding) { WritesAppFilters = ignoresFilters };
        var row = Expression.Parameter(source.Type.ClrType, "row");
        var columns = Boxed([
            .. source.Key.Properties.Select(key => ModelFilterWriter.Column(row, key)),
            .. facts.Select(fact => Select(fact, row, writer)),
        ]);
        _slots = writer.Slots;
        _parameters = ModelFilterWriter.Parameters(_slots, "p");

        var rows = KeyFilter.Where(Untracked(source.Type, ignoresFilters), source.Key);
        var selector = Expression.Lambda(new FilterTemplate(row, columns, _slots).Apply(row, _parameters), row);
        var query = Expression.Call(
            typeof(Queryable),
            nameof(Queryable.Select),
            [row.Type, typeof(object[])],
            rows,
            Expression.Quote(selector)
        );
        _query = new ValuesQuery(binding, query, async);
    }

    /// <summary>Whether the database may find a row by a key that is spelled otherwise.</summary>
    public bool HasTextKey { get; }

    public static FactQuery Compile(ContextBinding binding, RowSource source, Fact[] facts, bool async)
    {
        if (Try(binding, source, facts, async) is { } whole)
        {
            return whole;
        }

        // A test that the provider cannot translate is left out. The interpreter then fetches its values and makes it
        // in memory.
        bool IsUntranslatable(Fact fact) => fact is Fact.Holds && Try(binding, source, [fact], async) is null;
        return new FactQuery(binding, source, [.. facts.Select(fact => IsUntranslatable(fact) ? null : fact)], async);
    }

    public async ValueTask<Dictionary<RowKey, object?[]>> Run(
        ContextBinding binding,
        List<StoredRow> rows,
        Interpreter user,
        CancellationToken cancellation
    )
    {
        var context = ValuesQuery.NewContext(binding, cancellation);
        KeyFilter.Fill(context, _source.Key, rows.Select(row => row.Key));
        for (var i = 0; i < _slots.Count; i++)
        {
            context.Parameters[_parameters[i].Name] = _slots[i].Read(user);
        }

        var results = await _query.Run(context).ConfigureAwait(false);
        var byKey = new Dictionary<RowKey, object?[]>(results.Count);
        results.ForEach(result => byKey[RowKey.Of(result[.._source.Key.Properties.Count])!] = result);
        return byKey;
    }

    /// <summary>The facts in one row of the result.</summary>
    public object?[] Read(object?[] result)
    {
        var values = result[^_facts.Length..];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Read(_facts[i], values[i]);
        }

        return values;
    }

    private object? Read(Fact? fact, object? column) =>
        (fact, column) switch
        {
            (null, _) => null,
            (Fact.Holds, var flag) => flag is 1,
            (Fact.TypeFact, var type) => _types[(int)type!],
            (Fact.Related or Fact.Owned, var keys) => ((List<object?[]>)keys!)
                .Select(RowKey.Of)
                .OfType<RowKey>()
                .ToList(),
            (_, var value) => value,
        };

    private static FactQuery? Try(ContextBinding binding, RowSource source, Fact[] facts, bool async)
    {
        try
        {
            return new FactQuery(binding, source, facts, async);
        }
        catch (Exception error) when (error is InvalidOperationException or NotSupportedException)
        {
            return null;
        }
    }

    public static MethodCallExpression Untracked(IEntityType type, bool ignoresFilters)
    {
        MethodCallExpression With(Expression rows, string option) =>
            Expression.Call(typeof(EntityFrameworkQueryableExtensions), option, [type.ClrType], rows);

        var rows = With(new EntityQueryRootExpression(type), nameof(EntityFrameworkQueryableExtensions.AsNoTracking));
        rows = With(rows, nameof(EntityFrameworkQueryableExtensions.IgnoreAutoIncludes));
        if (ignoresFilters)
        {
            rows = With(rows, nameof(EntityFrameworkQueryableExtensions.IgnoreQueryFilters));
        }

        return Expression.Call(
            typeof(RelationalQueryableExtensions),
            nameof(RelationalQueryableExtensions.AsSingleQuery),
            [type.ClrType],
            rows
        );
    }

    private static NewArrayExpression Boxed(IEnumerable<Expression> values) =>
        Expression.NewArrayInit(typeof(object), values.Select(value => value.As(typeof(object))));

    private static NewArrayExpression KeyOf(Expression row, IReadOnlyList<IProperty> columns) =>
        Boxed(columns.Select(key => ModelFilterWriter.Column(row, key).As(key.ClrType.OrNull())));

    private static MethodCallExpression ToList(Expression keys) =>
        Expression.Call(typeof(Enumerable), nameof(Enumerable.ToList), [typeof(object[])], keys);

    /// <summary>The row as the subtype that declares something.</summary>
    private static Expression As(Expression row, Type type) =>
        type.IsAssignableFrom(row.Type) ? row : Expression.Convert(row, type);

    private Expression Select(Fact? fact, ParameterExpression row, ModelFilterWriter writer) =>
        fact switch
        {
            null => Expression.Constant(0),
            Fact.Column { Property: var column } => ModelFilterWriter
                .Column(As(row, column.DeclaringType.ClrType), column)
                .As(column.ClrType.OrNull()),
            Fact.Holds holds => Expression.Condition(
                writer.Write(writer.Plan(holds.Condition, RowCount.Few), holds.Index, As(row, SubjectType(holds))),
                Expression.Constant(1),
                Expression.Constant(0)
            ),
            Fact.Related { Navigation: var navigation } => ToList(
                writer.RelatedKeys(As(row, navigation.DeclaringType.ClrType), navigation, KeyOf)
            ),
            Fact.Owned owned => ToList(OwnedKeys(row, owned.OwnedType)),
            Fact.TypeFact => IndexOfType(row),
            RowVersion => RowVersion.Of(row, _source.Key),
            _ => row,
        };

    private Expression IndexOfType(Expression row)
    {
        Expression index = Expression.Constant(_types.Count - 1);
        for (var i = _types.Count - 2; i >= 0; i--)
        {
            index = Expression.Condition(Expression.TypeIs(row, _types[i].ClrType), Expression.Constant(i), index);
        }

        return index;
    }

    private Type SubjectType(Fact.Holds fact) =>
        fact.Condition.Free.FirstOrDefault(variable => variable.Index == fact.Index) is { } subject
            ? _types.First(type => type.ClrType.IsAssignableFrom(ClrType.TypeOf(subject.Type))).ClrType
            : _source.Type.ClrType;

    private static MethodCallExpression OwnedKeys(Expression row, IEntityType owned)
    {
        Expression Rows(IEntityType type)
        {
            var navigation = type.FindOwnership()!.PrincipalToDependent!;
            var owners = navigation.DeclaringEntityType.IsOwned()
                ? Rows(navigation.DeclaringEntityType)
                : As(row, navigation.DeclaringType.ClrType);
            if (ClrType.Of(owners.Type).Element is null)
            {
                return ModelFilterWriter.Column(owners, navigation);
            }

            var method = navigation.IsCollection ? nameof(Enumerable.SelectMany) : nameof(Enumerable.Select);
            return Each(owners, owner => ModelFilterWriter.Column(owner, navigation), method, type.ClrType);
        }

        return Each(
            Rows(owned),
            element => KeyOf(element, owned.FindPrimaryKey()!.Properties),
            nameof(Enumerable.Select),
            typeof(object[])
        );
    }

    private static MethodCallExpression Each(
        Expression source,
        Func<Expression, Expression> select,
        string method,
        Type result
    )
    {
        var element = Expression.Parameter(ClrType.Of(source.Type).DeclaredElement);
        var returns = method == nameof(Enumerable.SelectMany) ? typeof(IEnumerable<>).MakeGenericType(result) : result;
        return Expression.Call(
            typeof(Enumerable),
            method,
            [element.Type, result],
            source,
            Expression.Lambda(Expression.GetFuncType(element.Type, returns), select(element), element)
        );
    }
}
