using Charter.Tests.Conferences;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Checks;

public class AccessTests
{
    private static readonly Policy<Account> Rules = Load(
        """
        context admin_panel, Reports, Speaker
        resource * { relation staff = user.IsStaff }
        resource Talk {
          relation mine = Owner == user
          deny update if Conference.Archived
        }
        role base { allow read on Reports }
        role member {
          includes base
          allow update(Title, Room) on Talk if mine
          deny update(Room) on Talk if Recorded
          allow delete on Talk if staff and mine
          allow read on admin_panel if staff
          allow read on Speaker if AccountId == user.Id
        }
        role guest { allow create on Talk }
        """
    );

    private readonly World _world = new();

    private Access Ann => Rules.For(_world.Ann);

    private Access Bob => Rules.For(_world.Bob);

    [Fact]
    public async Task The_forms_of_a_check_agree()
    {
        bool[] expected = [true, false, false, false, false, false];

        Assert.Equal(expected, _world.Talks.Select(talk => Ann.Can("update", talk)));
        Assert.Equal(expected, await Task.WhenAll(_world.Talks.Select(talk => Ann.CanAsync("update", talk).AsTask())));
        Assert.Equal(expected, await Ann.CanEachAsync("update", _world.Talks));
        Assert.Equal(expected, _world.Talks.Select(Ann.Filter<Talk>("update").Compile()));
        Assert.Equal(expected, _world.Talks.Select(talk => Ann.Explain("update", talk).Allowed));
    }

    [Fact]
    public async Task CanSome_is_false_when_the_user_alone_rules_out_every_record()
    {
        Assert.Equal(
            [true, false, false],
            new[] { Ann, Bob, Rules.For(null) }.Select(access => access.CanSome<Talk>("delete"))
        );
        Assert.True(await Ann.CanSomeAsync<Workshop>("delete"));
        Ann.DemandSome<Talk>("delete");
        Assert.Equal(
            RefusalReason.ConditionFailed,
            Assert.Throws<AccessDeniedException>(() => Bob.DemandSome<Talk>("delete")).Reason
        );
        Assert.Equal(
            RefusalReason.NoRule,
            (await Assert.ThrowsAsync<AccessDeniedException>(() => Bob.DemandSomeAsync<Talk>("read").AsTask())).Reason
        );
    }

    [Fact]
    public void A_context_is_checked_by_any_spelling_of_its_name()
    {
        Assert.True(Ann.Can("read", "AdminPanel"));
        Assert.False(Bob.Can("read", "admin-panel"));
        Assert.Equal(
            "admin_panel",
            Assert.Throws<AccessDeniedException>(() => Bob.Demand("read", "AdminPanel")).Refusals[0].Resource
        );
        Assert.Contains("'Panel'", Assert.Throws<ArgumentException>(() => Ann.Can("read", "Panel")).Message);
    }

    [Fact]
    public void A_context_with_a_type_needs_a_record_when_its_rules_read_one()
    {
        Assert.True(Ann.Can("read", new Speaker { AccountId = 1 }));
        Assert.False(Ann.Can("read", "Speaker"));
    }

    [Fact]
    public async Task Relations_are_checked_by_name()
    {
        Assert.Equal([true, false], new[] { Ann, Bob }.Select(access => access.Is("mine", _world.Talks[0])));
        Assert.Equal([true, false, false], new[] { Ann, Bob, Rules.For(null) }.Select(access => access.Is("staff")));
        Assert.True(await Ann.IsAsync("staff", new Conference()));
        Assert.Throws<ArgumentException>(() => Ann.Is("mine"));
        Assert.Throws<ArgumentException>(() => Ann.Is("mine", new Conference()));
    }

    [Fact]
    public async Task Any_of_several_privileges_is_enough()
    {
        Assert.True(Ann.CanAny(["read", "delete"], _world.Talks[2]));
        Assert.False(await Ann.CanAnyAsync(["read", "update"], _world.Talks[2]));
        Assert.False(Ann.CanAny([], _world.Talks[0]));
    }

    [Fact]
    public void Roles_are_tested_with_or_without_the_hierarchy()
    {
        Assert.True(Ann.HasAllRoles(["MEMBER", "base", "anyone"]));
        Assert.False(Ann.HasAllRoles(["member", "base"], directly: true));
        Assert.True(Ann.HasAnyRole(["base", "member"], directly: true));
        Assert.False(Ann.HasAnyRole(["guest", "other"]));
        Assert.False(Ann.HasAllRoles([]));
    }

    [Fact]
    public void The_default_role_is_for_nobody_and_for_users_without_roles() =>
        Assert.Equal(
            [true, true, false, false],
            new[]
            {
                null,
                _world.WithoutRoles,
                _world.Ann,
                new Account { Roles = ["unknown"] },
            }.Select(user => Rules.For(user).Can("create", new Talk()))
        );

    [Fact]
    public async Task Changeable_members_follow_the_lists()
    {
        Assert.Equal(["Title"], Ann.ChangeableMembers(_world.Talks[0]));
        Assert.Equal(["Room", "Title"], (await Bob.ChangeableMembersAsync(_world.Talks[1])).Order());
        Assert.Empty(Bob.ChangeableMembers(_world.Talks[0]));
    }

    [Fact]
    public void What_is_not_a_record_is_refused_even_for_an_admin()
    {
        var admin = Load("role anyone { allow everything }").For(null);

        Assert.All([null!, typeof(Talk), _world.Talks, Task.FromResult(new Talk()), (object)1], slip =>
            Assert.ThrowsAny<ArgumentException>(() => admin.Can("read", slip))
        );
        Assert.All([null!, "", " "], privilege =>
            Assert.ThrowsAny<ArgumentException>(() => admin.Can(privilege, new Talk()))
        );
    }

    [Fact]
    public void An_access_keeps_the_time_and_the_roles_that_it_was_made_with()
    {
        var clock = new FakeTimeProvider(World.Now);
        var policy = Builder()
            .UseTimeProvider(clock)
            .AddText("role member { allow read on Conference if now < StartsAt }")
            .Build();
        var early = policy.For(_world.Ann);

        clock.Advance(TimeSpan.FromDays(2));
        _world.Ann.Roles.Clear();

        Assert.True(early.Can("read", _world.Conferences[0]));
        Assert.False(policy.For(_world.Bob).Can("read", _world.Conferences[0]));
    }

    [Fact]
    public void Threads_share_an_access_from_its_first_check()
    {
        var policy = Load(
            $"role member {{ "
                + $"{string.Concat(Enumerable.Range(0, 50).Select(i => $"allow p{i} on Talk if Owner == user and Id > {i % 3} "))} }}"
        );
        var access = policy.For(_world.Ann);

        Parallel.For(0, 20_000, new ParallelOptions { MaxDegreeOfParallelism = 8 }, i =>
        {
            var (privilege, talk) = (i % 50, _world.Talks[i / 50 % 6]);
            Assert.Equal(talk.OwnerId == 1 && talk.Id > privilege % 3, access.Can($"p{privilege}", talk));
        });
    }

    [Fact]
    public async Task A_cancelled_check_throws() =>
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () =>
            await Ann.CanAsync("read", new Talk(), new CancellationToken(canceled: true))
        );

    [Fact]
    public void Unrestricted_access_passes_denies_and_logs_its_reason_on_one_line()
    {
        using var log = new Log();
        var policy = Builder().UseLoggerFactory(log).AddText("resource Talk { deny read }").Build();

        var access = policy.Unrestricted("nightly\nimport");

        Assert.True(access.Can("read", new Talk()));
        Assert.Equal(6, _world.Talks.Count(access.Filter<Talk>("read").Compile()));
        Assert.Contains("unrestricted", access.Explain("read", new Talk()).ToString());
        Assert.Equal(["Unrestricted access was taken: nightly import"], log.Lines);
        Assert.Throws<ArgumentException>(() => policy.Unrestricted(" "));
    }

    private sealed class Log : ILoggerFactory, ILogger
    {
        public List<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => true;

        public void Dispose() => Lines.Clear();

        void ILogger.Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Lines.Add(formatter(state, exception));
    }
}
