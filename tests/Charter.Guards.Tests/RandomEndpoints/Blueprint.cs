namespace Charter.Guards.Tests.RandomEndpoints;

internal enum Style
{
    Minimal,
    Controller,

    /// <summary>A controller on the route that all actions share, which ends in <c>{id?}</c>.</summary>
    SharedRoute,
    Page,
}

internal enum Place
{
    Route,
    OptionalRoute,
    Query,
    QueryList,
    Header,
    Body,
    BodyList,
    NestedBody,
    NestedList,
}

/// <summary>One place where a request can name a record.</summary>
internal sealed record Slot(string Type, string Name, Place Place, bool IsWaived)
{
    public bool InRoute => Place is Place.Route or Place.OptionalRoute;

    public bool InBody => Place >= Place.Body;

    public bool IsSlug => Name == "slug";

    public string Property => char.ToUpperInvariant(Name[0]) + Name[1..];

    public string Header => $"X-{Property}";

    /// <summary>The member of the body that it is, or lies in.</summary>
    public string Member =>
        Place is Place.NestedBody or Place.NestedList ? $"Part{Property.Length}{Type[0]}" : Property;

    /// <summary>As a guard's <c>Key</c> names it.</summary>
    public string Key =>
        Place switch
        {
            Place.Body or Place.BodyList => $"body.{Property}",
            Place.NestedBody or Place.NestedList => $"body.{Member}.{Property}",
            _ => Name,
        };
}

/// <summary>A guard, on the handler or further out.</summary>
internal sealed record GuardPart(
    string Attribute,
    string Type,
    string? Key = null,
    bool IsOuter = false,
    string? ParentKey = null
);

/// <summary>One endpoint, drawn from a seed.</summary>
internal sealed class Blueprint
{
    private static readonly string[] TicketNames =
    [
        "id",
        "id",
        "ticketId",
        "ticketId",
        "otherTicketId",
        "targetId",
        "slug",
    ];
    private static readonly string[] ListNames = ["ids", "ticketIds", "chosenIds"];
    private static readonly string[] OddNames = ["which", "item", "n"];

    private readonly Random _random;

    public Blueprint(int seed)
    {
        _random = new Random(seed);
        Seed = seed;
        Style = Pick(Enum.GetValues<Style>());
        Privilege = Pick(["read", "update"]);
        GuardsReads = OneIn(3);
        DrawSlots();
        DrawGuards();
    }

    public int Seed { get; }

    public Style Style { get; }

    /// <summary>What the handler does to each record that it is sent.</summary>
    public string Privilege { get; }

    public bool GuardsReads { get; }

    public List<Slot> Slots { get; } = [];

    public List<GuardPart> Guards { get; } = [];

    public string Route => "go" + string.Concat(Slots.Where(slot => slot.InRoute).Select(Segment));

    private static string Segment(Slot slot) =>
        slot.Place == Place.Route ? $"/{slot.Type.ToLowerInvariant()}s/{{{slot.Name}}}" : $"/{{{slot.Name}?}}";

    private T Pick<T>(T[] choices) => choices[_random.Next(choices.Length)];

    private bool OneIn(int count) => _random.Next(count) == 0;

    private void DrawSlots()
    {
        if (OneIn(3))
        {
            var inRoute = Style != Style.SharedRoute && !OneIn(4);
            Add(
                new Slot(
                    "Project",
                    inRoute ? Pick(["projectId", "id", "p"]) : "projectId",
                    inRoute ? Place.Route : Place.Query,
                    IsWaived: false
                )
            );
        }

        var count = Pick([0, 1, 1, 1, 2, 2]);
        var isAlone = count == 1 && Slots.Count == 0;
        for (var i = 0; i < count; i++)
        {
            var place = OneIn(4) ? Place.Route : Pick(Enum.GetValues<Place>());
            var name = Pick(place is Place.QueryList or Place.BodyList ? ListNames : TicketNames);

            // Outside the route, nothing tells a second key with such a name from a page number.
            if ((isAlone || place is Place.Route or Place.OptionalRoute) && OneIn(5))
            {
                name = Pick(OddNames);
            }

            Add(new Slot("Ticket", name, place, IsWaived: OneIn(12)));
        }
    }

    private void Add(Slot slot)
    {
        if (Style == Style.SharedRoute && slot.InRoute)
        {
            slot = slot with { Name = "id", Place = Place.OptionalRoute };
        }

        // A slug in the body of an update is the record's new slug, and names no record.
        var isContent = slot is { IsSlug: true, InBody: true } && Privilege == "update";
        var followsOptional = slot.InRoute && Slots.Exists(other => other.Place == Place.OptionalRoute);
        var clashes = Slots.Exists(other =>
            other.InBody == slot.InBody && (other.Name == slot.Name || other.Member == slot.Member)
        );
        var isMixedUp = Slots.Exists(other =>
            other.Name == slot.Name && (other.Type != slot.Type || other.IsWaived || slot.IsWaived)
        );
        if (!isContent && !followsOptional && !clashes && !isMixedUp)
        {
            Slots.Add(slot);
        }
    }

    private void DrawGuards()
    {
        foreach (var slot in Slots.Where(_ => !OneIn(4)))
        {
            var key = OneIn(3) ? null : slot.Key;
            Guards.Add(new GuardPart("Guard", slot.Type, key, IsOuter: OneIn(4)));
        }

        if (Guards.Count == 0 || OneIn(8))
        {
            Guards.Add(new GuardPart("Guard", "Ticket", IsOuter: OneIn(2)));
        }

        if (Slots.Find(slot => slot.Type == "Project") is { } project && OneIn(3))
        {
            Guards[^1] = Guards[^1] with { ParentKey = Guards[^1].Type == "Ticket" ? project.Key : null };
        }

        if (OneIn(6))
        {
            Guards.Add(new GuardPart("GuardEach", "Ticket", IsOuter: OneIn(2)));
        }
    }
}
