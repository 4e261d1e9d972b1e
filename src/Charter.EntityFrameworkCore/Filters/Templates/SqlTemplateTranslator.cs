using System.Reflection;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// Translates a <see cref="SqlTemplate"/> to a call of a function whose arguments are its parts. EF Core knows how to
/// carry that through all its steps, and <see cref="TemplateSqlGenerator"/> writes the parts out at the end.
/// </summary>
internal sealed class SqlTemplateTranslator(ISqlExpressionFactory sql, IRelationalTypeMappingSource mappings)
    : IMethodCallTranslatorPlugin,
        IMethodCallTranslator
{
    public const string Function = "charter_template";

    public IEnumerable<IMethodCallTranslator> Translators => [this];

    public SqlExpression? Translate(
        SqlExpression? instance,
        MethodInfo method,
        IReadOnlyList<SqlExpression> arguments,
        IDiagnosticsLogger<DbLoggerCategory.Query> logger
    )
    {
        if (method.DeclaringType != typeof(SqlTemplate))
        {
            return null;
        }

        return method.Name switch
        {
            nameof(SqlTemplate.Append) => Call(
                typeof(string),
                [.. PartsOf(arguments[0]), sql.ApplyDefaultTypeMapping(arguments[1]), .. PartsOf(arguments[2])]
            ),
            nameof(SqlTemplate.As) => Call(method.ReturnType, [.. PartsOf(arguments[0])]),
            _ => arguments[0] is ScalarSubqueryExpression aggregate ? AllRows(aggregate.Subquery) : null,
        };
    }

    private static IEnumerable<SqlExpression> PartsOf(SqlExpression template) =>
        template is SqlConstantExpression { Value: string text }
            ? [new SqlFragmentExpression(text)]
            : ((SqlFunctionExpression)template).Arguments!;

    private static ScalarSubqueryExpression? AllRows(SelectExpression aggregate)
    {
        if (
            aggregate.Projection
            is not [
                { Expression: SqlFunctionExpression { Arguments: [SqlFunctionExpression { Name: Function } columns] } },
            ]
        )
        {
            return null;
        }

        var rows = aggregate.Update(
            aggregate.Tables,
            aggregate.Predicate,
            aggregate.GroupBy,
            aggregate.Having,
            [new ProjectionExpression(columns, alias: "")],
            aggregate.Orderings,
            aggregate.Offset,
            aggregate.Limit
        );
        return new ScalarSubqueryExpression(rows);
    }

    // A column of a recursive query is named in text, and has the type of the key that it is compared with.
    private SqlFunctionExpression Call(Type type, SqlExpression[] parts) =>
        new(
            Function,
            parts,
            nullable: false,
            new bool[parts.Length],
            type,
            mappings.FindMapping(type) ?? mappings.FindMapping(typeof(string))
        );
}
