namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// How to compare text exactly on a column whose collation may not. The exact test stands beside the plain one, which
/// is the one that an index can serve.
/// </summary>
internal sealed class TextComparison
{
    private const string End = "|";

    private readonly string _provider;
    private readonly string? _collation;
    private readonly bool _needsEnd;
    private readonly HashSet<(string Type, string Property)> _collated = [];

    /// <param name="provider">The provider's name.</param>
    /// <param name="designModel">
    /// The design-time model, since only that keeps collations. Null when none matter.
    /// </param>
    public TextComparison(string provider, IModel? designModel)
    {
        _provider = provider;
        _collation = provider switch
        {
            Providers.Sqlite => "BINARY",
            Providers.SqlServer => "Latin1_General_100_BIN2",
            Providers.Npgsql => "C",
            _ => null,
        };

        // On SQL Server even a binary collation ignores trailing spaces. On PostgreSQL, appending makes citext text.
        _needsEnd = provider is Providers.SqlServer or Providers.Npgsql;
        if (designModel is not null)
        {
            var properties = designModel.GetEntityTypes().SelectMany(PropertiesWithin);
            _collated.UnionWith(properties.Where(HasOwnCollation).Select(NameOf));
        }
    }

    /// <summary>Gives a parameter or a constant the form that <see cref="Exact"/> gives a column.</summary>
    public Func<object, object> Adapt => _needsEnd ? WithEnd : Unchanged;

    private static Func<object, object> WithEnd { get; } = text => text + End;

    private static Func<object, object> Unchanged { get; } = text => text;

    /// <summary>Whether the model says that the database may take different texts in this column for one.</summary>
    public bool IsLax(IProperty column) => _provider == Providers.SqlServer || _collated.Contains(NameOf(column));

    /// <summary>
    /// Whether the plain test can be too lax for a column, or, given null, for text computed from any column.
    /// </summary>
    public bool IsNeeded(StoredColumn? column)
    {
        if (_provider != Providers.Npgsql)
        {
            return _collation is not null;
        }

        // Text is exact by default there, and a needless second test would spoil the planner's estimates.
        return column is null ? _collated.Count > 0 : column.Type.IsPadded || IsLax(column.Property);
    }

    public Expression Exact(Expression text) => Collated(Ended(text));

    /// <summary>The text in the collation that compares by code point.</summary>
    public Expression Collated(Expression text) =>
        Expression.Call(
            typeof(RelationalDbFunctionsExtensions),
            nameof(RelationalDbFunctionsExtensions.Collate),
            [typeof(string)],
            Expression.Constant(EF.Functions),
            text,
            Expression.Constant(_collation)
        );

    public Expression Ended(Expression text)
    {
        if (!_needsEnd)
        {
            return text;
        }

        return text is ConstantExpression { Value: string constant }
            ? Expression.Constant(constant + End)
            : Expression.Add(text, Expression.Constant(End), ((Func<string, string, string>)string.Concat).Method);
    }

    private static (string, string) NameOf(IProperty property) => (property.DeclaringType.Name, property.Name);

    private static IEnumerable<IProperty> PropertiesWithin(ITypeBase type) =>
        type.GetProperties().Concat(type.GetComplexProperties().SelectMany(part => PropertiesWithin(part.ComplexType)));

    // A collation can also be written into the column's type, as in "TEXT COLLATE NOCASE".
    private static bool HasOwnCollation(IProperty property)
    {
        var type = property.GetColumnType() ?? "";
        return property.GetCollation() is not null
            || type.Contains("citext", StringComparison.OrdinalIgnoreCase)
            || type.Contains("collate", StringComparison.OrdinalIgnoreCase);
    }
}
