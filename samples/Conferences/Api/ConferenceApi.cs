namespace Conferences.Api;

public static class ConferenceApi
{
    public static void MapConferenceApi(this WebApplication app)
    {
        // GET needs read, and DELETE needs delete. Guarded reads filter the list.
        var conferences = app.MapGroup("/api/conferences").Guard<Conference>();
        conferences.MapGet("/", (ConferenceDb db) =>
            db
                .Conferences.OrderBy(conference => conference.Id)
                .Select(conference => ConferenceJson.Of(conference))
                .ToListAsync()
        );
        conferences.MapGet("/{id}", (Authorized<Conference> conference) => ConferenceJson.Of(conference.Record));
        conferences.MapDelete("/{id}", async (Authorized<Conference> conference, ConferenceDb db) =>
        {
            db.Remove(conference.Record);
            await db.SaveChangesAsync();
            return Results.NoContent();
        });

        if (app.Environment.IsDevelopment())
        {
            app.MapPost("/api/sign-in/{role}", async (string role, DemoAccounts accounts, HttpContext http) =>
                    await accounts.SignInAsync(http, role)
                        ? Results.Ok(new { role })
                        : Results.Problem(
                            "There is no such demo account. Try member, organizer or admin.",
                            statusCode: StatusCodes.Status404NotFound
                        )
                )
                .Unguarded();
        }
    }

    private sealed record ConferenceJson(
        int Id,
        string Title,
        string City,
        DateOnly StartsOn,
        string? Summary,
        bool Published,
        bool Archived
    )
    {
        public static ConferenceJson Of(Conference c) =>
            new(c.Id, c.Title, c.City, c.StartsOn, c.Summary, c.Published, c.Archived);
    }
}
