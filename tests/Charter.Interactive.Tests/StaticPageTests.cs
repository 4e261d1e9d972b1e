using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Endpoints;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Charter.Interactive.Tests;

public class StaticPageTests
{
    private readonly Stage _stage = new();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task A_request_is_checked_with_the_key_of_its_route_or_query(int edition)
    {
        await using var site = await BlazorSite.Start(_stage, edition, usesCookies: false);

        Assert.Equal((200, 403), (await Send(site, "tickets/1"), await Send(site, "tickets/2")));
        Assert.Equal((200, 403), (await Send(site, "find?id=1"), await Send(site, "find?ID=2")));
        Assert.Equal((200, 403), (await Send(site, "find?id=1&id=2"), await Send(site, "find?id=2&id=1")));
        Assert.Equal(403, await Send(site, "undeclared"));
        Assert.Equal([1], _stage.Reached.Distinct());
    }

    [Fact]
    public async Task A_form_cannot_name_a_record_that_the_guard_has_not_checked()
    {
        await using var site = await BlazorSite.Start(_stage, usesCookies: false);

        Assert.Equal(200, await Send(site, "edit/1", "_handler=edit&Model.TicketId=1"));
        Assert.Equal(400, await Send(site, "edit/1", "_handler=edit&model.ticketid=2"));
        await Send(site, "edit/1", "_handler=edit&Model.TicketId=1&Model.TicketId=2");
        await Send(site, "edit/1", "_handler=edit&Model.TicketId=2&Model.TicketId=1");
        await Send(site, "edit/1", "_handler=edit&Model.TicketId=1&Model[TicketId]=2&TicketId=2");
        Assert.Equal(200, await Send(site, "close", "_handler=close&Model.Items[0].TicketId=3"));
        Assert.Equal(
            403,
            await Send(site, "close", "_handler=close&Model.Items[0].TicketId=1&Model.Items[1].TicketId=2")
        );

        Assert.Equal([1, 3], _stage.Reached.Distinct());
    }

    [Theory]
    [InlineData(typeof(TwoKeys), "/tickets/{id}/{otherTicketId}", "CHR1101")]
    [InlineData(typeof(List), "/tickets", "CHR1102")]
    [InlineData(typeof(Watching), "/tickets", "CHR1204")]
    [InlineData(typeof(Creating), "/tickets", "CHR1204")]
    public async Task A_guard_that_would_not_check_the_record_stops_edition_2_and_warns_edition_1(
        Type page,
        string route,
        string code
    )
    {
        Assert.Contains(code, await new Site().Failure(app => Map(app, page, route)));

        await using var site = await new Site { Edition = 1 }.Start(app => Map(app, page, route));
        Assert.Equal(1, site.Warnings(code));
    }

    [Fact]
    public async Task An_activator_of_the_apps_is_wrapped_and_one_that_comes_later_is_reported()
    {
        var activator = new CountingActivator();
        Assert.Contains(
            "CHR1205",
            await new Site { Services = Add }.Failure(app => Map(app, typeof(Pages.ReportsPage), "/"))
        );

        await using var site = await new Site
        {
            Charter = services =>
            {
                Add(services);
                services.AddCharter("app.charter");
            },
        }.Start(app =>
            app.MapGet("/", (IComponentActivator made) => made.CreateInstance(typeof(Layout)) is Layout).Unguarded()
        );
        Assert.Equal((200, 1), (await Send(site, ""), activator.Count));

        void Add(IServiceCollection services) => services.AddSingleton<IComponentActivator>(_ => activator);
    }

    [Fact]
    public async Task A_page_that_another_endpoint_renders_is_guarded_and_a_guard_on_a_part_is_reported()
    {
        await using var site = await new Site
        {
            Services = services => services.AddSingleton(_stage).AddRazorComponents(),
        }.Start(app =>
        {
            var open = app.MapGroup("").Unguarded();
            open.MapGet("/host/{id}", (int id) => new RazorComponentResult<Pages.TicketPage>(new { Id = id }));
            open.MapGet("/undeclared", () => new RazorComponentResult<Pages.Undeclared>());
            open.MapGet("/part", (IComponentActivator made) =>
                Assert.Contains(
                    "CHR1106",
                    Assert.Throws<InvalidOperationException>(() => made.CreateInstance(typeof(List))).Message
                )
            );
        });

        Assert.Equal((200, 403), (await Send(site, "host/1"), await Send(site, "host/2")));
        Assert.Equal((403, 200), (await Send(site, "undeclared"), await Send(site, "part")));
        Assert.Equal([1], _stage.Reached);
    }

    private static void Map(WebApplication app, Type page, string route) =>
        app.MapGet(route, () => "").WithMetadata(new ComponentTypeMetadata(page));

    private static async Task<int> Send(Site site, string path, string? form = null)
    {
        using var client = new HttpClient { BaseAddress = site.Address };
        client.DefaultRequestHeaders.Add(HeaderScheme.Name, Desk.Ann);
        using var content = new StringContent(form ?? "", null, "application/x-www-form-urlencoded");
        using var response = await (form is null ? client.GetAsync(path) : client.PostAsync(path, content));
        return (int)response.StatusCode;
    }

    [Guard<Ticket>("read")]
    internal sealed class TwoKeys : ComponentBase
    {
        [Parameter]
        public int Id { get; set; }

        [Parameter]
        public int OtherTicketId { get; set; }
    }

    [Guard<Ticket>("read")]
    internal sealed class List : ComponentBase;

    [GuardEach<Ticket>("read"), Interactive]
    internal sealed class Watching : ComponentBase;

    [Guard<Ticket>("create"), Interactive]
    internal sealed class Creating : ComponentBase;

    private sealed class InteractiveAttribute : RenderModeAttribute
    {
        public override IComponentRenderMode Mode => RenderMode.InteractiveServer;
    }

    private sealed class CountingActivator : IComponentActivator
    {
        public int Count { get; private set; }

        public IComponent CreateInstance(Type componentType)
        {
            Count++;
            return (IComponent)Activator.CreateInstance(componentType)!;
        }
    }
}
