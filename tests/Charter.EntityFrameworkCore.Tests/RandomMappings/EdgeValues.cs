using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>
/// Few values of each type, which lie close together on both sides of what some way of storing loses.
/// </summary>
internal static class EdgeValues
{
    private static readonly DateTime Now = Domain.Now;

    public static object[] Of(Type type) =>
        type switch
        {
            _ when type == typeof(string) => ["ops", "OPS", "ops ", "Ops", "", "o%", "ö😀", "admin"],
            _ when type == typeof(decimal) => [-1.005m, 0m, 1m / 3, 0.33m, 5m, 5.00m, 9.995m, 9.999m, 10m],
            _ when type == typeof(float) => [-0.1f, 0f, 0.1f, 0.3f, 16_777_216f],
            _ when type == typeof(double) => [-0.1, 0d, 0.1, 0.3, 1.5, double.NaN],
            _ when type == typeof(int) => [-1, 0, 2, 5, 10],
            _ when type == typeof(DateTime) =>
            [
                Now.Date,
                Now.AddTicks(-3),
                Now,
                Now.AddTicks(5),
                Now.AddTicks(10),
                Now.AddMilliseconds(500),
                Now.AddSeconds(1),
                Now.AddDays(1),
                Now.AddYears(-40).AddTicks(5),
            ],
            _ when type == typeof(DateTimeOffset) =>
            [
                Instant(Now, 0),
                Instant(Now, 2),
                Instant(Now.AddTicks(5), -5),
                Instant(Now.AddHours(-1), 3),
                Instant(Now.AddHours(1), -11),
                Instant(Now.AddMilliseconds(500), 0),
            ],
            _ when type == typeof(TimeSpan) =>
            [
                TimeSpan.FromHours(-1),
                TimeSpan.Zero,
                TimeSpan.FromTicks(5),
                TimeSpan.FromSeconds(1),
                TimeSpan.FromHours(9),
                TimeSpan.FromDays(1),
                TimeSpan.FromDays(10),
            ],
            _ when type == typeof(Sku) => [new Sku("ops"), new Sku("OPS"), new Sku("o%")],
            _ when type == typeof(bool) => [false, true],
            _ => [.. Enum.GetValues(type).Cast<object>()],
        };

    /// <summary>Whether a policy can spell the value.</summary>
    public static bool IsLiteral(object value) =>
        value switch
        {
            DateTime time => time.Ticks % TimeSpan.TicksPerSecond == 0,
            float single => single < 1000,
            double number => !double.IsNaN(number),
            _ => value is not (Sku or TimeSpan),
        };

    public static T OneOf<T>(this Random random, params IReadOnlyList<T> options) =>
        options[random.Next(options.Count)];

    private static DateTimeOffset Instant(DateTime utc, int hours) =>
        new DateTimeOffset(utc).ToOffset(TimeSpan.FromHours(hours));
}
