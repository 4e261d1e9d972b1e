using Microsoft.Data.Sqlite;

namespace Conferences.Tests;

public class StartupTests
{
    [Fact]
    public async Task Changes_survive_a_restart()
    {
        await using var first = new Site();
        (await first.CreateClientAs(Admin).DeleteAsync($"/api/conferences/{Own}")).EnsureSuccessStatusCode();

        await using var second = new Site { Database = first.Database };
        Assert.Equal(17, await second.Stored(db => db.Conferences.CountAsync()));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_file_from_another_version_is_put_aside(bool isDatabase)
    {
        await using var site = new Site();
        if (isDatabase)
        {
            await using var connection = new SqliteConnection($"Data Source={site.Database};Pooling=False");
            await connection.OpenAsync();
            await new SqliteCommand("CREATE TABLE Conferences (Name TEXT)", connection).ExecuteNonQueryAsync();
        }
        else
        {
            await File.WriteAllTextAsync(site.Database, new string('x', 4096));
        }

        var before = await File.ReadAllBytesAsync(site.Database);

        Assert.Contains("Query Days", await site.CreateClient().GetStringAsync("/"));
        Assert.Equal(
            before,
            await File.ReadAllBytesAsync(
                Directory.GetFiles(Path.GetDirectoryName(site.Database)!, "site.*-*.db").Single()
            )
        );
    }

    [Fact]
    public async Task Production_has_no_demo_sign_in_gives_no_reasons_and_keeps_the_explorer_for_the_admin()
    {
        await using var site = new Site { Environment = "Production" };

        Assert.Equal(
            HttpStatusCode.NotFound,
            (await site.CreateClient().PostAsync("/api/sign-in/admin", null)).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await Post(site.CreateClientAs(Member), "/sign-in", ("role", "admin"))).StatusCode
        );
        foreach (var url in new[] { $"/api/conferences/{OwnUnpublished}", $"/conferences/{OwnUnpublished}" })
        {
            var response = await site.CreateClientAs(Member).GetAsync(url);
            Assert.Equal(HttpStatusCode.Forbidden, response.StatusCode);
            Assert.DoesNotContain("allow read", await response.Content.ReadAsStringAsync());
        }

        await new AccessTable(Visitor, Organizer, Admin) { { "GET /charter", Admin } }.VerifyAsync(site.Server);
    }

    [Fact]
    public async Task A_setting_turns_on_the_demo_accounts_but_not_the_sign_in_of_the_api()
    {
        await using var site = new Site { Environment = "Production", TurnsOnDemoAccounts = true };

        Assert.Equal(
            HttpStatusCode.Redirect,
            (await Post(site.CreateClientAs(Visitor), "/sign-in", ("role", "admin"))).StatusCode
        );
        Assert.Equal(
            HttpStatusCode.NotFound,
            (await site.CreateClient().PostAsync("/api/sign-in/admin", null)).StatusCode
        );
    }
}
