using System.Reflection;
using Charter.EntityFrameworkCore.Filters;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>The version that PostgreSQL keeps with each row of a table, whether or not the model maps it.</summary>
internal sealed record RowVersion : Fact
{
    public const string ColumnName = "xmin";
    public const string StoreType = "xid";

    private static readonly MethodInfo Mark = typeof(RowVersion).GetMethod(
        nameof(Beside),
        BindingFlags.NonPublic | BindingFlags.Static
    )!;

    public static RowVersion Stored { get; } = new();

    /// <summary>The version of a row in a query. A column of its key says which table of the SQL is meant.</summary>
    public static Expression Of(Expression row, IKey key) =>
        Expression.Call(Mark, ModelFilterWriter.Column(row, key.Properties[0]).As(typeof(object)));

    private static uint Beside(object column) => throw new NotSupportedException($"{column} is not in a table.");

    public sealed class Translator(IRelationalTypeMappingSource mappings)
        : IMethodCallTranslatorPlugin,
            IMethodCallTranslator
    {
        public IEnumerable<IMethodCallTranslator> Translators => [this];

        public SqlExpression? Translate(
            SqlExpression? instance,
            MethodInfo method,
            IReadOnlyList<SqlExpression> arguments,
            IDiagnosticsLogger<DbLoggerCategory.Query> logger
        )
        {
            if (method != Mark)
            {
                return null;
            }

            var column = (ColumnExpression)((arguments[0] as SqlUnaryExpression)?.Operand ?? arguments[0]);
            return new ColumnExpression(
                ColumnName,
                column.TableAlias,
                typeof(uint),
                mappings.FindMapping(StoreType),
                nullable: false
            );
        }
    }
}
