using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// How to compare text exactly on a column whose collation may not. The exact test stands beside the plain one, which
/// is the one that an index can serve.
/// </summary>
internal sealed class TextComparison
{
    private const string End = "|";

    private static readonly string[] LaxTypes = ["citext", "character(", "bpchar"];

    private readonly string? _collation;
    private readonly bool _needsEnd;
    private readonly HashSet<(string Type, string Property)>? _inexact;

    private TextComparison(ContextBinding binding)
    {
        switch (binding.Context.Database.ProviderName)
        {
            case Providers.Sqlite:
                _collation = "BINARY";
                break;

            // Even a binary collation ignores trailing spaces there.
            case Providers.SqlServer:
                (_collation, _needsEnd) = ("Latin1_General_100_BIN2", true);
                break;

            // Text is exact by default, and a needless second test would spoil the planner's estimates. Appending turns
            // citext into text.
            case Providers.Npgsql:
                (_collation, _needsEnd) = ("C", true);
                _inexact =
                [
                    .. Collated(binding.Services.GetRequiredService<IDesignTimeModel>().Model)
                        .Select(property => (property.DeclaringType.Name, property.Name)),
                ];
                break;
        }
    }

    /// <summary>Gives a parameter or a constant the form that <see cref="Exact"/> gives a column.</summary>
    public Func<object, object> Adapt => _needsEnd ? WithEnd : Unchanged;

    private static Func<object, object> WithEnd { get; } = text => text + End;

    private static Func<object, object> Unchanged { get; } = text => text;

    public static TextComparison For(ContextBinding binding) => binding.Map.Text ??= new TextComparison(binding);

    /// <summary>
    /// Whether the plain test can be too lax for a column, or, given null, for text computed from any column.
    /// </summary>
    public bool IsNeeded(IProperty? column)
    {
        var text =
            column?.IsPrimitiveCollection == true
                ? column.GetElementType()?.GetTypeMapping()
                : column?.GetTypeMapping();
        return _collation is not null
            && text?.Converter is null
            && (
                _inexact is null
                || (column is null ? _inexact.Count > 0 : _inexact.Contains((column.DeclaringType.Name, column.Name)))
            );
    }

    public Expression Exact(Expression text) =>
        Expression.Call(
            typeof(RelationalDbFunctionsExtensions),
            nameof(RelationalDbFunctionsExtensions.Collate),
            [typeof(string)],
            Expression.Constant(EF.Functions),
            Ended(text),
            Expression.Constant(_collation)
        );

    public Expression Ended(Expression text) =>
        !_needsEnd ? text
        : text is ConstantExpression { Value: string constant } ? Expression.Constant(constant + End)
        : Expression.Add(text, Expression.Constant(End), ((Func<string, string, string>)string.Concat).Method);

    // Only the design-time model keeps collations.
    private static IEnumerable<IProperty> Collated(IModel model) =>
        model
            .GetEntityTypes()
            .SelectMany(type => type.GetFlattenedProperties())
            .Where(property =>
                property.GetCollation() is not null
                || property.GetColumnType() is { } type
                    && LaxTypes.Any(lax => type.Contains(lax, StringComparison.OrdinalIgnoreCase))
            );
}
