using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using Charter.Auditing;
using Charter.Endpoints;
using Charter.Records;
using static Charter.AspNetCore.Tests.Support.World;

namespace Charter.AspNetCore.Tests.Operating;

public class AuditTests
{
    [Fact]
    public async Task A_refusal_is_logged_and_told_to_a_callback_that_cannot_undo_it()
    {
        var heard = new List<RefusalEvent>();
        await using var app = await new TestApp
        {
            Options = options =>
                options.OnRefusal = refused =>
                {
                    heard.Add(refused);
                    throw new IOException("The audit store is full.");
                },
        }.Start(Map);

        Assert.Equal((200, 403), (await app.Status("PUT /talks/1", Ann), await app.Status("PUT /talks/3", Ann)));

        var values = Assert.Single(app.Log["Refused"]).Values;
        Assert.Equal(
            ["1", "update", "Talk", "3", "HTTP: PUT /talks/{id}"],
            new[] { "UserId", "Privilege", "Resource", "Key", "Endpoint" }.Select(name => values[name])
        );
        Assert.Matches("OwnerId == user.Id.*app.charter:3", (string)values["Rule"]!);
        Assert.Equal(("1", 3), (Assert.Single(heard).UserId, heard[0].Refusal.Key));
        Assert.Single(app.Log["CallbackFailed"]);
    }

    [Fact]
    public async Task Text_from_a_request_stays_on_one_line_and_recent_refusals_are_bounded()
    {
        await using var app = await new TestApp().Start(Map);

        for (var i = 0; i < 210; i++)
        {
            await app.Status($"GET /demand?privilege=x%0D%0Aforged{i}", Ann);
        }

        Assert.All(app.Log["Refused"], entry => Assert.DoesNotContain('\n', entry.Message));
        var recent = app.Provider.GetRequiredService<AuditTrail>().Recent;
        Assert.Equal((200, "x\r\nforged209"), (recent.Count, recent[0].Refusal.Privilege));
    }

    [Fact]
    public async Task Every_decision_of_one_request_can_be_logged()
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.Use(
                (context, next) =>
                {
                    if (context.Request.Query.ContainsKey("trace"))
                    {
                        context.LogDecisions();
                    }

                    return next(context);
                }
            );
            Map(app);
        });

        await app.Status("PUT /talks/1?trace", Ann);
        await app.Status("PUT /talks/4", Ann);

        Assert.Equal(
            ["allowed update Talk 1", "refused read Dashboard "],
            app.Log["Decided"]
                .Select(entry =>
                    string.Join(
                        ' ',
                        new[] { "Result", "Privilege", "Resource", "Key" }.Select(name => entry.Values[name])
                    )
                )
        );
        Assert.Contains("app.charter:3", app.Log["Decided"][0].Message);
    }

    [Fact]
    public async Task Metrics_and_traces_tell_what_was_decided()
    {
        await using var app = await new TestApp().Start(Map);
        var (measured, traced) = (new ConcurrentQueue<string>(), new ConcurrentQueue<Activity>());
        using var meters = new MeterListener();
        meters.InstrumentPublished = (instrument, listener) =>
        {
            if (
                instrument.Meter.Name == "Charter"
                && instrument.Meter.Scope == app.Provider.GetRequiredService<IMeterFactory>()
            )
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        meters.SetMeasurementEventCallback<long>(
            (instrument, _, tags, _) =>
                measured.Enqueue($"{instrument.Name} {string.Join(' ', tags.ToArray().Select(tag => tag.Value))}")
        );
        meters.Start();
        using var activities = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "Charter",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = traced.Enqueue,
        };
        ActivitySource.AddActivityListener(activities);

        await app.Status("PUT /traced/3", Ann);
        await app.Status("GET /demand?privilege=made-up", Ann);

        Assert.Equal(
            [
                "charter.decisions update Talk refused",
                "charter.refusals update Talk ConditionFailed",
                "charter.decisions _OTHER Dashboard refused",
                "charter.refusals _OTHER Dashboard NoRule",
            ],
            measured
        );
        var activity = Assert.Single(traced, activity =>
            "PUT /traced/{id}".Equals(activity.GetTagItem("charter.endpoint"))
        );
        Assert.Equal(
            ("refused", "charter.refusal"),
            (activity.GetTagItem("charter.result"), Assert.Single(activity.Events).Name)
        );
    }

    [Fact]
    public async Task The_catalog_describes_each_endpoint_and_records_load_by_text()
    {
        await using var app = await new TestApp().Start(app =>
        {
            app.MapMethods("/talks/{id}", ["GET", "DELETE"], () => "")
                .Guard(new GuardAttribute<Talk> { Parent = typeof(Conference), Shallow = true });
            app.MapGet("/bare", () => "");
            app.MapGet("/find", async (HttpContext context, RecordSources records, string key) =>
                    (await records.Find(context, typeof(Talk), key) as Talk)?.Slug ?? "none"
                )
                .Unguarded();
        });

        Assert.Equal(
            [
                "GET /talks/{id} Guarded read Talk {id} in its Conference (read)",
                "DELETE /talks/{id} Guarded delete Talk {id} in its Conference (read)",
                "GET /bare Undeclared ",
                "GET /find Open ",
            ],
            app.Provider.GetRequiredService<EndpointCatalog>()
                .Handlers.Select(handler =>
                    $"{handler.Name} {handler.Protection} {string.Join(", ", handler.Guards.AsEnumerable())}"
                )
        );
        Assert.Equal(["three", "none"], [await app.Text("GET /find?key=3"), await app.Text("GET /find?key=x")]);

        // Ann owns talk 4, whose conference she may not read.
        Assert.Equal((200, 403), (await app.Status("DELETE /talks/1", Ann), await app.Status("DELETE /talks/4", Ann)));
    }

    private static void Map(WebApplication app)
    {
        app.MapPut("/talks/{id}", (Access access) => access.Can("read", "Dashboard")).Guard<Talk>();
        app.MapPut("/traced/{id}", () => "").Guard<Talk>();
        app.MapGet("/demand", (Access access, string privilege) => access.Demand(privilege, "Dashboard")).Unguarded();
    }
}
