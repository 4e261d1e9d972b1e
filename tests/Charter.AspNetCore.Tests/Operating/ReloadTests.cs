using Charter.Reloads;
using Microsoft.Extensions.Primitives;

namespace Charter.AspNetCore.Tests.Operating;

public class ReloadTests
{
    private const string Closed = "context Dashboard\nrole anyone { allow read on Talk }";
    private const string Open = "context Dashboard\nrole anyone { allow read on Dashboard }";

    public enum Save
    {
        InPlace,
        ByRename,
        ByLink,
        ByFolderLink,
    }

    [Theory]
    [InlineData(Save.InPlace)]
    [InlineData(Save.ByRename)]
    [InlineData(Save.ByLink)]
    [InlineData(Save.ByFolderLink)]
    public async Task A_saved_file_is_reloaded(Save save)
    {
        var test = App(policy: null);
        var round = 0;
        Write(Closed);
        await using var app = await test.Start(Map);

        foreach (var (text, status) in new[] { (Open, 200), (Closed, 401) })
        {
            Assert.NotEqual(status, await app.Status("GET /"));
            Write(text);
            await Eventually.True(async () => await app.Status("GET /") == status);
        }

        void Write(string text)
        {
            var folder = Directory.CreateDirectory(Path.Combine(test.Folder, $"v{round++}")).FullName;
            var (fresh, link, data) = (
                Path.Combine(folder, "app.charter"),
                Path.Combine(test.Folder, "link"),
                Path.Combine(test.Folder, "data")
            );
            File.WriteAllText(save == Save.InPlace ? test.PolicyFile : fresh, text);
            if (save == Save.ByFolderLink)
            {
                // As a mounted ConfigMap changes: the file's own link stays as it is.
                _ = round == 1 ? File.CreateSymbolicLink(test.PolicyFile, Path.Combine(data, "app.charter")) : null;
                File.Delete(data);
                Directory.CreateSymbolicLink(data, folder);
            }
            else if (save != Save.InPlace)
            {
                File.Move(
                    save == Save.ByLink ? File.CreateSymbolicLink(link, fresh).FullName : fresh,
                    test.PolicyFile,
                    overwrite: true
                );
            }
        }
    }

    [Theory]
    [InlineData("context Dashboard\nrole anyone { allow read on", "app.charter")]
    [InlineData("", "is empty")]
    [InlineData("role anyone { allow read on Talk }", "no context 'Dashboard'")]
    [InlineData(null, "cannot be read")]
    public async Task A_bad_file_never_replaces_the_last_good_policy(string? text, string says)
    {
        await using var app = await App(Open).Start(Map);
        Assert.Equal("Healthy", await app.Text("GET /health"));

        Replace(app, text);
        await Eventually.True(async () => await app.Text("GET /health") == "Degraded");
        Assert.Equal(200, await app.Status("GET /"));
        Assert.Contains(says, Assert.Single(app.Log["ReloadFailed"]).Error!.Message);

        Replace(app, Open);
        await Eventually.True(async () => await app.Text("GET /health") == "Healthy");
    }

    [Fact]
    public async Task A_file_that_changes_while_it_is_loaded_is_not_taken()
    {
        await using var app = await new TestApp
        {
            Policy = Closed,
            Options = options => options.ReloadInterval = Timeout.InfiniteTimeSpan,
        }.Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));
        var source = app.Provider.GetRequiredService<PolicySource>();
        var settled = source.Seen.Again();

        Replace(app, Open);
        await source.Reload(settled);
        Assert.Equal(401, await app.Status("GET /"));

        await source.Reload(source.Seen.Again());
        Assert.Equal(200, await app.Status("GET /"));
    }

    [Theory]
    [InlineData(Open)]
    [InlineData("# edited\n" + Open)]
    public async Task A_writer_that_pauses_before_the_deny_lets_nobody_in(string half)
    {
        const string Whole = Open + "\nresource Dashboard { deny read }";
        await using var app = await new TestApp
        {
            Policy = Whole,
            Options = options => options.ReloadInterval = Timeout.InfiniteTimeSpan,
        }.Start(app => app.MapGet("/", () => "").Guard("read", "Dashboard"));
        var schedule = new ReloadSchedule(app.Provider.GetRequiredService<PolicySource>());

        Replace(app, half);
        for (var look = 0; look < 10; look++)
        {
            await schedule.Poll();
            Assert.Equal(401, await app.Status("GET /"));
        }

        await schedule.Poll();
        Assert.Equal(200, await app.Status("GET /"));
    }

    [Fact]
    public async Task Rules_reload_on_their_token_and_after_a_failure()
    {
        var (granted, isDown, loads) = (false, false, 0);
        var changed = new CancellationTokenSource();
        await using var app = await App(Closed, services => services
                    .AddCharter("app.charter")
                    .AddRules(
                        async (policy, _) =>
                        {
                            await Task.Yield();
                            loads++;
                            policy.AddText(
                                isDown ? throw new IOException("The database is down.")
                                : granted ? Open
                                : ""
                            );
                        },
                        _ => new CancellationChangeToken((changed = new()).Token)
                    ))
            .Start(Map);
        Assert.Equal((401, 1), (await app.Status("GET /"), loads));

        granted = true;
        await changed.CancelAsync();
        await Eventually.True(async () => await app.Status("GET /") == 200);
        Assert.Equal(2, loads);

        (granted, isDown) = (false, true);
        await changed.CancelAsync();
        await Eventually.True(() => loads >= 5);
        Assert.Equal(("Degraded", 200), (await app.Text("GET /health"), await app.Status("GET /")));
        Assert.Single(app.Log["ReloadFailed"]);

        isDown = false;
        await Eventually.True(async () => await app.Status("GET /") == 401);
    }

    [Fact]
    public async Task Each_request_sees_one_whole_policy_while_good_and_bad_ones_come()
    {
        await using var app = await App(Closed)
            .Start(app =>
            {
                Map(app);
                app.MapGet("/both", async (Access access, World world) =>
                    {
                        var dashboard = access.Can("read", "Dashboard");
                        await Task.Delay(2);
                        return $"{dashboard} {access.Can("read", world.Talks[0])}";
                    })
                    .Unguarded();
            });
        var writing = Task.Run(async () =>
        {
            foreach (
                var (text, i) in Enumerable
                    .Repeat(new[] { Open, "role {", Closed, "role }" }, 3)
                    .SelectMany(texts => texts)
                    .Select((text, i) => (text, i))
            )
            {
                Replace(app, text);
                await Eventually.True(() => app.Log["Loaded"].Count + app.Log["ReloadFailed"].Count == i + 2);
                await app.Text("GET /both");
            }
        });

        var answers = await Task.WhenAll(
            Enumerable
                .Range(0, 4)
                .Select(async _ =>
                {
                    var seen = new HashSet<string>();
                    while (!writing.IsCompleted)
                    {
                        seen.Add(await app.Text("GET /both"));
                    }

                    return seen;
                })
        );

        await writing;
        Assert.Equal(["False True", "True False"], answers.SelectMany(seen => seen).Distinct().Order());
    }

    private static TestApp App(string? policy, Action<IServiceCollection>? charter = null) =>
        new()
        {
            Policy = policy,
            Charter = charter,
            Options = options => options.ReloadInterval = TimeSpan.FromMilliseconds(5),
            Services = services => services.AddHealthChecks(),
        };

    private static void Map(WebApplication app)
    {
        app.MapGet("/", () => "").Guard("read", "Dashboard");
        app.MapHealthChecks("/health").AllowAnonymous();
    }

    private static void Replace(TestApp app, string? text)
    {
        if (text is null)
        {
            File.Delete(app.PolicyFile);
            return;
        }

        File.WriteAllText(app.PolicyFile + ".new", text);
        File.Move(app.PolicyFile + ".new", app.PolicyFile, overwrite: true);
    }
}
