using Microsoft.Extensions.Time.Testing;

namespace Charter.Tests.Conferences;

/// <summary>Short ways to a policy over the conference model.</summary>
internal static class Policies
{
    public static PolicyBuilder<Account> Builder() =>
        Policy
            .For<Account>(account => account.Roles)
            .AddTypes(
                typeof(Account),
                typeof(Conference),
                typeof(Talk),
                typeof(Workshop),
                typeof(Speaker),
                typeof(IOwned),
                typeof(TalkStatus),
                typeof(Rooms)
            )
            .UseTimeProvider(new FakeTimeProvider(World.Now));

    public static Policy<Account> Load(string text) => Builder().AddText(text).Build();

    public static IReadOnlyList<PolicyDiagnostic> Errors(string text) =>
        Assert.Throws<PolicyException>(() => Load(text)).Diagnostics;

    public static string ReadTalkIf(string condition) => $"role anyone {{ allow read on Talk if {condition} }}";

    /// <summary>
    /// Runs on a thread with the 1 MB stack that Windows gives. The wait only turns a hang into a failure.
    /// </summary>
    public static T OnSmallStack<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        var thread = new Thread(() => task.RunSynchronously(), 1024 * 1024) { IsBackground = true };
        thread.Start();
        Assert.True(thread.Join(TimeSpan.FromMinutes(2)), "It hangs.");
        return task.GetAwaiter().GetResult();
    }
}
