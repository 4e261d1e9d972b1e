using Charter.Tests.Conferences;
using Microsoft.Extensions.Logging;
using static Charter.Tests.Conferences.Policies;

namespace Charter.Tests.Language;

public class VisitorWarningTests
{
    private const string Relations = """
        edition 2
        resource Talk { relation mine = Owner == user  relation visitor = not signed_in }
        resource Conference { relation runs = user in Organizers or runs of Parent up to 2 }
        """;

    [Theory]
    [InlineData("OwnerId != user.Id", "OwnerId != user.Id")]
    [InlineData("Recorded and not user.IsStaff", "user.IsStaff")]
    [InlineData("Recorded or user not in Conference.Organizers", "user not in Conference.Organizers")]
    [InlineData("Speakers.all(s => s.AccountId != user.Id)", "s.AccountId != user.Id")]
    [InlineData("user.Correctors.all(c => c.Room == Room)", "user.Correctors.all(c => c.Room == Room)")]
    [InlineData("user.Room == null", "user.Room == null")]
    [InlineData("not mine", "mine")]
    [InlineData("not runs of Conference", "runs of Conference")]
    public void An_allow_that_signing_out_would_pass_is_warned_of(string condition, string cause)
    {
        var warning = Assert.Single(Load(ReadTalkIf(condition) + Relations).Warnings);

        Assert.Equal("CHR0606", warning.Code);
        Assert.Contains($"missing in '{cause}'", warning.Message);
    }

    [Theory]
    [InlineData("Recorded or Owner == user")]
    [InlineData("signed_in and OwnerId != user.Id")]
    [InlineData("user.IsStaff and not mine")]
    [InlineData("Recorded and (not signed_in or not user.IsStaff)")]
    [InlineData("visitor or not mine")]
    [InlineData("user == null")]
    [InlineData("Speakers.all(s => s.AccountId == user.Id)")]
    public void One_that_needs_a_user_or_names_visitors_is_not(string condition) =>
        Assert.Empty(Load(ReadTalkIf(condition) + Relations).Warnings);

    [Theory]
    [InlineData("role guest { allow read on Talk if Owner != user }", 1)]
    [InlineData("default role a role a { includes b } role b { allow read on Talk, Workshop if Owner != user }", 1)]
    [InlineData("role anyone { allow update on Talk if Recorded then Owner != user }", 1)]
    [InlineData("role member { allow read on Talk if Owner != user }", 0)]
    [InlineData("resource Talk { allow read if Owner != user }", 0)]
    [InlineData("role anyone { deny read on Talk if Owner != user }", 0)]
    public void Only_allows_that_bind_visitors_count(string policy, int warnings) =>
        Assert.Equal(warnings, Load("edition 2 " + policy).Warnings.Count);

    [Fact]
    public void Rules_and_relations_from_code_count_too()
    {
        var policy = Builder()
            .Edition(2)
            .Relation<Talk>("mine", (talk, user) => talk.Owner == user)
            .Role("anyone", role =>
                role.Allow<Talk>("read", (talk, user) => talk.OwnerId != user.Id).AllowOn("rate", "Talk", "not mine")
            )
            .Build();

        Assert.Equal(["CHR0606", "CHR0606"], policy.Warnings.Select(warning => warning.Code));
    }

    [Fact]
    public void Edition_1_has_it_in_the_log_only()
    {
        var log = new Log();
        using var loggers = new LoggerFactory([log]);

        var policy = Builder().UseLoggerFactory(loggers).AddText(ReadTalkIf("Owner != user")).Build();

        Assert.Empty(policy.Warnings);
        Assert.Contains("warning CHR0606", Assert.Single(log.Lines));
    }

    [Fact]
    public void The_meaning_stays() =>
        Assert.True(Load(ReadTalkIf("OwnerId != user.Id")).For(null).Can("read", new World().Talks[0]));

    private sealed class Log : ILoggerProvider, ILogger
    {
        public List<string> Lines { get; } = [];

        public ILogger CreateLogger(string categoryName) => this;

        public bool IsEnabled(LogLevel logLevel) => true;

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        void ILogger.Log<TState>(
            LogLevel logLevel,
            EventId eventId,
            TState state,
            Exception? exception,
            Func<TState, Exception?, string> formatter
        ) => Lines.Add(formatter(state, exception));

        public void Dispose() { }
    }
}
