namespace Conferences.Controllers;

/// <summary>The talks of all conferences.</summary>
[GuardResource<Talk>]
public class ProgrammeController(ConferenceDb db) : Controller
{
    [HttpGet("talks")]
    public async Task<IActionResult> Index([FromQuery] int page = 1) =>
        View(
            await db
                .Talks.Include(talk => talk.Conference)
                .Include(talk => talk.Speaker)
                .OrderBy(talk => talk.Id)
                .ToPageAsync(page, size: 12)
        );
}
