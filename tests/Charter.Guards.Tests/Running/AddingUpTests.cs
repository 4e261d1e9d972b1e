namespace Charter.Guards.Tests.Running;

public class AddingUpTests(DeskData data) : IClassFixture<DeskData>
{
    private const string Staff = "1 member staff";

    [Theory]
    [InlineData("/office/tickets")]
    [InlineData("/office/inner")]
    [InlineData("/Office/Show")]
    [InlineData("/Derived/Show")]
    public async Task Guards_on_different_resources_add_up(string path)
    {
        static void Map(WebApplication app)
        {
            var office = app.MapGroup("/office").Guard("read", "BackOffice");
            office.MapGet("/tickets/{id}", (int id) => id).Guard<Ticket>("read");
            office.MapGroup("/inner").Guard<Ticket>().MapGet("/{id}", (int id) => id);
        }

        Type[] controllers = [typeof(OfficeController), typeof(DerivedController)];
        await using var app = await data.App(2, controllers: controllers).Start(Map);
        await using var old = await data.App(1, controllers: controllers).Start(Map);

        Assert.Equal(["1", "403"], [await app.Text($"GET {path}/1", Staff), await app.Text($"GET {path}/2", Staff)]);

        // The outer guard comes first, so an outsider does not learn which records exist.
        Assert.Equal(["403", "403"], await app.Answers($"GET {path}/1", $"GET {path}/9"));
        Assert.Equal("1", await old.Text($"GET {path}/1", Ann));
        Assert.Contains(old.Warnings(), warning => warning.Contains("CHR1105") && warning.Contains("BackOffice"));
    }

    [Fact]
    public async Task A_guard_replaces_one_on_its_own_resource_and_an_opt_out_replaces_all()
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                app.MapGroup("/tickets").Guard<Ticket>("update").MapGet("/{id}", (int id) => id).Guard("read");
                app.MapGroup("/office")
                    .Guard("read", "BackOffice")
                    .MapGet("/{id}", (int id) => id)
                    .Unguarded()
                    .Guard<Ticket>();
            });

        Assert.Equal(["4", "1", "403"], await app.Answers("GET /tickets/4", "GET /office/1", "GET /office/2"));
    }

    [Fact]
    public async Task Guards_in_code_add_up_with_the_others()
    {
        await using var app = await data.App(2)
            .Start(app =>
            {
                app.MapGroup("/inner").Guard<Ticket>().MapGet("/{id}", (int id) => id).GuardWith(_ => new(true));
                app.MapGroup("/outer").GuardWith(_ => new(false)).MapGet("/{id}", (int id) => id).Guard<Ticket>();
            });

        Assert.Equal(["1", "403", "403"], await app.Answers("GET /inner/1", "GET /inner/2", "GET /outer/1"));
    }

    [Guard("read", "BackOffice")]
    public abstract class StaffController : Controller;

    [Guard("read", "BackOffice")]
    public class OfficeController : Controller
    {
        [Guard<Ticket>("read")]
        public int Show(int id) => id;
    }

    [GuardResource<Ticket>]
    public class DerivedController : StaffController
    {
        public int Show(int id) => id;
    }
}
