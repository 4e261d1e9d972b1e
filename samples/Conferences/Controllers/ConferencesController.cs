namespace Conferences.Controllers;

public record ConferenceCard(Conference Conference, int Talks, bool IsAttended);

public record ConferenceDetails(Conference Conference, Page<Talk> Talks, IReadOnlyList<Attendance> Attendances);

[GuardResource]
public class ConferencesController(ConferenceDb db) : SiteController(db)
{
    [HttpGet("/")]
    public async Task<IActionResult> Index([FromQuery] int page = 1)
    {
        var me = User.AccountId();
        return View(
            await Db
                .Conferences.OrderBy(c => c.Archived)
                .ThenBy(c => c.StartsOn)
                .ThenBy(c => c.Id)
                .Select(c => new ConferenceCard(
                    c,
                    c.Talks.Count,
                    c.Attendances.Any(attendance => attendance.AccountId == me)
                ))
                .ToPageAsync(page, size: 9)
        );
    }

    [HttpGet("conferences/{id:int}")]
    public async Task<IActionResult> Details(Authorized<Conference> conference, [FromQuery] int page = 1)
    {
        var entry = Db.Entry(conference.Record);
        await entry.Reference(c => c.Organizer).LoadAsync();
        var talks = await entry
            .Collection(c => c.Talks)
            .Query()
            .Include(talk => talk.Speaker)
            .OrderBy(talk => talk.Id)
            .ToPageAsync(page, size: 8);
        var attendances = await entry
            .Collection(c => c.Attendances)
            .Query()
            .Include(attendance => attendance.Account)
            .OrderBy(attendance => attendance.Id)
            .ToListAsync();
        return View(new ConferenceDetails(conference.Record, talks, attendances));
    }

    [HttpGet("conferences/new")]
    public IActionResult New() => View("Form", Blank());

    [HttpPost("conferences/new")]
    public Task<IActionResult> Create() => SaveFormAsync(Blank());

    [HttpGet("conferences/{id:int}/edit")]
    public IActionResult Edit(Authorized<Conference> conference) => View("Form", conference.Record);

    [HttpPost("conferences/{id:int}/edit")]
    public Task<IActionResult> Update(Authorized<Conference> conference) => SaveFormAsync(conference.Record);

    [HttpPost("conferences/{id:int}/delete")]
    public async Task<IActionResult> Delete(Authorized<Conference> conference)
    {
        Db.Remove(conference.Record);
        await SaveAsync($"{conference.Record.Title} was deleted.");
        return RedirectToAction(nameof(Index));
    }

    private Conference Blank() =>
        new() { OrganizerId = User.AccountId(), StartsOn = DateOnly.FromDateTime(DateTime.UtcNow).AddMonths(3) };

    private async Task<IActionResult> SaveFormAsync(Conference conference)
    {
        if (
            !await TryFillAsync(
                conference,
                c => c.Title,
                c => c.City,
                c => c.StartsOn,
                c => c.Summary,
                c => c.Published,
                c => c.Archived
            )
        )
        {
            return View("Form", conference);
        }

        if (conference.Id == 0)
        {
            Db.Add(conference);
        }

        await SaveAsync("The conference was saved.");
        return ToConference(conference.Id);
    }
}
