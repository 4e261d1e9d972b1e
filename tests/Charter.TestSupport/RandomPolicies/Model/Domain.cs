namespace Charter.TestSupport.RandomPolicies.Model;

/// <summary>The few values that both rows and policies draw from, so that they often meet.</summary>
public static class Domain
{
    /// <summary>The privilege of the policies whose recursion has no bound.</summary>
    public const string CyclicPrivilege = "browse";

    /// <summary>The time at which every random policy is evaluated.</summary>
    public static DateTime Now { get; } = new(2030, 6, 15, 12, 0, 0, DateTimeKind.Utc);

    /// <summary>A clock that stands at <see cref="Now"/>.</summary>
    public static TimeProvider Clock { get; } = new StoppedClock();

    /// <summary>The roles that a policy may declare. Each includes only earlier ones.</summary>
    public static IReadOnlyList<string> Roles { get; } = ["guest", "member", "editor", "Branch Admin"];

    /// <summary>The privileges. Each includes only later ones.</summary>
    public static IReadOnlyList<string> Privileges { get; } =
    ["manage", "sign_off", "create", "update", "delete", "read", "show"];

    /// <summary>The input with which a user asks. It differs from user to user, as their other values do.</summary>
    public static RequestFacts RequestOf(Person? user)
    {
        var id = user?.Id ?? 0;
        T Nth<T>() => (T)Values(typeof(T))[id % Values(typeof(T)).Count];

        return new RequestFacts(
            id % 4 == 1 ? null : Nth<int>(),
            id % 4 == 2 ? null : Nth<string>(),
            Nth<Secrecy>(),
            Nth<DateTime>(),
            id % 4 == 3 ? null : Nth<TimeSpan>(),
            Nth<bool>()
        );
    }

    public static IReadOnlyList<object> Values(Type type) =>
        type switch
        {
            _ when type == typeof(bool) => [false, true],
            _ when type == typeof(int) => [-1, 0, 1, 2, 3],
            _ when type == typeof(long) => [0L, 1L, 2L, 3L, 5_000_000_000L],
            _ when type == typeof(decimal) => [0m, 1.5m, 2m, 10.25m],
            _ when type == typeof(string) => ["ops", "ops", "OPS", "ops ", "", "zoë's %"],
            _ when type == typeof(Guid) =>
            [
                Guid.Empty,
                new Guid("a1b2c3d4-0000-4000-8000-00000000000a"),
                new Guid("0f0f0f0f-1111-4111-9111-bbbbbbbbbbbb"),
            ],
            _ when type == typeof(DateTime) =>
            [
                Now.AddDays(-2),
                Now.AddDays(-1),
                Now.Date,
                Now.AddSeconds(-1),
                Now,
                Now.AddMinutes(2),
                Now.AddHours(1),
                Now.AddDays(1),
            ],
            _ when type == typeof(TimeSpan) =>
            [
                TimeSpan.Zero,
                TimeSpan.FromSeconds(1),
                TimeSpan.FromHours(-1),
                TimeSpan.FromDays(1),
                TimeSpan.FromHours(36),
            ],
            _ when type == typeof(DateOnly) =>
            [
                .. Enumerable.Range(-2, 5).Select(days => (object)DateOnly.FromDateTime(Now).AddDays(days)),
            ],
            _ => [.. Enum.GetValues(type).Cast<object>()],
        };

    private sealed class StoppedClock : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => Now;
    }
}
