namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// SQL that LINQ has no words for. <see cref="SqlFunctionTranslator"/> translates the calls; none ever runs.
/// </summary>
internal static class SqlFunctions
{
    /// <summary>The column as the database holds it, without the app's converter.</summary>
    public static TStored Unconverted<TColumn, TStored>(TColumn column) => throw NotTranslated();

    /// <summary>A member of a JSON document, or its type's default where the document lacks it.</summary>
    public static T OrDefault<T>(T member) => throw NotTranslated();

    /// <summary>
    /// Whether a JSON document has a member, or the object some levels above it, whatever the model requires.
    /// </summary>
    public static bool IsInDocument<T>(T member, int levelsUp) => throw NotTranslated();

    /// <summary>Text without the spaces at its end.</summary>
    public static string Unpadded(string text) => throw NotTranslated();

    /// <summary>On SQLite, the text of a <see cref="DateTimeOffset"/> as that of the same instant in UTC.</summary>
    public static DateTime SqliteUtc(string instant) => throw NotTranslated();

    /// <summary>
    /// On SQLite, a time moved by whole seconds. Its own date functions would keep only milliseconds.
    /// </summary>
    public static DateTime SqliteShifted(DateTime time, long seconds) => throw NotTranslated();

    /// <summary>On SQLite, whether a text ends with another, byte for byte.</summary>
    public static bool SqliteEndsWith(string text, string part) => throw NotTranslated();

    /// <summary>On SQLite, the ticks of a <see cref="DateTime"/> or a <see cref="TimeSpan"/>.</summary>
    public static long SqliteTicks<T>(T time) => throw NotTranslated();

    /// <summary>On PostgreSQL, the ticks of a point in time, in UTC, or of a <see cref="TimeSpan"/>.</summary>
    public static long PostgresTicks<T>(T time) => throw NotTranslated();

    /// <summary>One of the database's own functions.</summary>
    public static TResult Function<TFirst, TSecond, TResult>(TFirst first, TSecond second, string name) =>
        throw NotTranslated();

    public static Expression Named<TResult>(string name, Expression first, Expression second) =>
        Call(nameof(Function), [first.Type, second.Type, typeof(TResult)], first, second, Expression.Constant(name));

    public static Expression Call(string name, Type[]? types, params Expression[] arguments) =>
        Expression.Call(typeof(SqlFunctions), name, types, arguments);

    public static NotSupportedException NotTranslated() =>
        new("This part of a Charter filter runs only as SQL, on a context with UseCharter.");
}
