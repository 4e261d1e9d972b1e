using Charter.Cli.Tests.Support;
using Charter.TestSupport.Conformance;

namespace Charter.Cli.Tests.DeclarativeAuthorization;

public class ConformanceTests
{
    private static readonly World World = World.Load();

    public static TheoryData<string> Cases => [.. ConformanceCase.All.Select(item => item.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_imported_file_gives_the_answers_of_the_gem(string name)
    {
        var item = new ConformanceCase(name);
        var run = Workspace.Run("import", item.RubyPath);
        Assert.True(run.ExitCode == ExitCode.Fine, run.Error);

        var policy = Policy.For<User>(user => user.Roles).AddTypes(World.Types).AddText(run.Out).Build();
        var expectations = item.ReadExpectations();
        Assert.NotEmpty(expectations);
        foreach (var (userId, type, privilege, expected) in expectations)
        {
            var access = policy.For(World.UserById(userId));
            var allowed = World
                .Rows(type)
                .Where(row => access.Can(privilege, (object)row))
                .Select(row => row.Id)
                .Order()
                .ToList();
            Assert.True(
                expected.SequenceEqual(allowed),
                $"User {userId} may {privilege} {type.Name} [{string.Join(',', allowed)}], "
                    + $"but in the gem [{string.Join(',', expected)}]."
            );
        }
    }
}
