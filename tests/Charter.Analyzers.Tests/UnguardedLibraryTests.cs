using Charter.Analyzers.Tests.Support;

namespace Charter.Analyzers.Tests;

public class UnguardedLibraryTests
{
    private const string Guards = "Charter.EntityFrameworkCore";

    [Theory]
    [InlineData(true, Guards, "linq2db.EntityFrameworkCore")]
    [InlineData(true, Guards, "EFCore.BulkExtensions.Sqlite")]
    [InlineData(false, Guards, "Dapper")]
    [InlineData(false, "Other", "linq2db.EntityFrameworkCore")]
    public async Task A_library_that_goes_past_the_guards_gets_a_warning(bool warns, string first, string second)
    {
        var project = new Project(
            "",
            Project.Compile(first, []).ToMetadataReference(),
            Project.Compile(second, []).ToMetadataReference()
        );

        Assert.Equal(warns ? ["CHR0710"] : [], (await project.Analyze()).Select(diagnostic => diagnostic.Id));
    }
}
