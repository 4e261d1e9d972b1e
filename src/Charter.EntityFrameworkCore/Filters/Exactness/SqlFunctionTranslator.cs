using System.Reflection;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Query;
using Microsoft.EntityFrameworkCore.Query.SqlExpressions;
using Microsoft.EntityFrameworkCore.Storage;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Translates <see cref="SqlFunctions"/>.</summary>
internal sealed class SqlFunctionTranslator(ISqlExpressionFactory sql, IRelationalTypeMappingSource mappings)
    : IMethodCallTranslatorPlugin,
        IMethodCallTranslator
{
    // SQLite holds a time as "yyyy-MM-dd HH:mm:ss", then any fraction, then for a DateTimeOffset "+hh:mm".
    private const int SecondsLength = 19;
    private const int OffsetLength = 6;

    public IEnumerable<IMethodCallTranslator> Translators => [this];

    public SqlExpression? Translate(
        SqlExpression? instance,
        MethodInfo method,
        IReadOnlyList<SqlExpression> arguments,
        IDiagnosticsLogger<DbLoggerCategory.Query> logger
    )
    {
        if (method.DeclaringType != typeof(SqlFunctions))
        {
            return null;
        }

        var operand = arguments[0];
        var isDuration = operand.Type == typeof(TimeSpan);
        var ticks = new TicksTranslator(sql, mappings);
        return method.Name switch
        {
            nameof(SqlFunctions.Unconverted) => Unconverted(operand, method.ReturnType.Plain()),
            nameof(SqlFunctions.OrDefault) => OrDefault(operand, method.ReturnType),
            nameof(SqlFunctions.IsInDocument) => sql.IsNotNull(Above(operand, (int)ValueOf(arguments[1]))),
            nameof(SqlFunctions.Unpadded) => Function("RTRIM", typeof(string), operand),
            nameof(SqlFunctions.SqliteUtc) => SqliteUtc(operand),
            nameof(SqlFunctions.SqliteShifted) => SqliteShifted(operand, (long)ValueOf(arguments[1])),
            nameof(SqlFunctions.SqliteEndsWith) => SqliteEndsWith(operand, arguments[1]),
            nameof(SqlFunctions.SqliteTicks) => isDuration
                ? ticks.OfSqliteDuration(operand)
                : ticks.OfSqliteDate(operand),
            nameof(SqlFunctions.PostgresTicks) => ticks.OnPostgres(operand, isDate: !isDuration),
            nameof(SqlFunctions.Function) => Function(
                (string)ValueOf(arguments[2]),
                method.ReturnType,
                operand,
                arguments[1]
            ),
            _ => null,
        };
    }

    private static object ValueOf(SqlExpression constant) => ((SqlConstantExpression)constant).Value!;

    private static SqlExpression AsNullable(SqlExpression member) =>
        member switch
        {
            ColumnExpression column => column.MakeNullable(),
            JsonScalarExpression json => new JsonScalarExpression(
                json.Json,
                json.Path,
                json.Type,
                json.TypeMapping,
                nullable: true
            ),
            _ => member,
        };

    private SqlExpression Unconverted(SqlExpression operand, Type type)
    {
        // A float is compared with a double, which holds each of its values.
        var own = operand.TypeMapping;
        var keepsStoreType = own is not null && (own.Converter?.ProviderClrType ?? own.ClrType).Plain() == type;
        var mapping = (keepsStoreType ? mappings.FindMapping(type, own!.StoreType) : null)
            ?? mappings.FindMapping(type);
        return operand switch
        {
            ColumnExpression column => new ColumnExpression(
                column.Name,
                column.TableAlias,
                type,
                mapping,
                column.IsNullable
            ),
            JsonScalarExpression json => new JsonScalarExpression(json.Json, json.Path, type, mapping, json.IsNullable),
            _ => sql.Convert(operand, type, mapping),
        };
    }

    private SqlExpression OrDefault(SqlExpression member, Type type) =>
        type.Default() is { } absent
            ? sql.Coalesce(AsNullable(member), sql.Constant(absent, member.TypeMapping), member.TypeMapping)
            : AsNullable(member);

    private SqlExpression Above(SqlExpression member, int levels)
    {
        if (levels == 0 || member is not JsonScalarExpression json)
        {
            return AsNullable(member);
        }

        var path = json.Path.SkipLast(levels).ToList();
        return path.Count == 0
            ? AsNullable(json.Json)
            : new JsonScalarExpression(
                json.Json,
                path,
                typeof(string),
                mappings.FindMapping(typeof(string)),
                nullable: true
            );
    }

    private SqlExpression SqliteUtc(SqlExpression instant)
    {
        var offset = Function("substr", typeof(string), instant, sql.Constant(-OffsetLength));
        var seconds = Function("datetime", typeof(string), sql.Add(WholeSeconds(instant), offset));
        var fractionLength = sql.Subtract(
            Function("length", typeof(int), instant),
            sql.Constant(SecondsLength + OffsetLength)
        );
        var fraction = Function("substr", typeof(string), instant, sql.Constant(SecondsLength + 1), fractionLength);
        return AsTime(sql.Add(seconds, fraction));
    }

    private SqlExpression SqliteShifted(SqlExpression time, long seconds)
    {
        var modifier = sql.Constant(FormattableString.Invariant($"{seconds} seconds"));
        var moved = Function("datetime", typeof(string), WholeSeconds(time), modifier);
        var fraction = Function("substr", typeof(string), time, sql.Constant(SecondsLength + 1));

        // As in memory, a time stops at the ends of the calendar. SQLite gives null past 9999, and goes on before year
        // 1.
        var shifted = AsTime(sql.Add(moved, fraction));
        return seconds > 0
            ? Function("ifnull", typeof(DateTime), shifted, sql.Constant(DateTime.MaxValue))
            : Function("max", typeof(DateTime), shifted, sql.Constant(DateTime.MinValue));
    }

    // As bytes, a text does not end at a NUL. With a mark behind it, it is not empty, which substr would make null.
    private SqlExpression SqliteEndsWith(SqlExpression text, SqlExpression part)
    {
        SqlExpression Bytes(SqlExpression value) =>
            sql.Convert(sql.Add(value, sql.Constant("|")), typeof(byte[]), mappings.FindMapping(typeof(byte[])));

        var start = sql.Negate(Function("length", typeof(int), Bytes(part)));
        return sql.Equal(Function("substr", typeof(byte[]), Bytes(text), start), Bytes(part));
    }

    private SqlExpression WholeSeconds(SqlExpression time) =>
        Function("substr", typeof(string), time, sql.Constant(1), sql.Constant(SecondsLength));

    private SqlExpression AsTime(SqlExpression text) =>
        sql.Convert(text, typeof(DateTime), mappings.FindMapping(typeof(DateTime)));

    private SqlExpression Function(string name, Type type, params SqlExpression[] arguments) =>
        sql.Function(
            name,
            arguments,
            nullable: true,
            argumentsPropagateNullability: new bool[arguments.Length],
            type,
            mappings.FindMapping(type)
        );
}
