namespace Conferences.Controllers;

[GuardResource(Parent = typeof(Conference), Shallow = true)]
public class TalksController(ConferenceDb db) : SiteController(db)
{
    [HttpGet("conferences/{conferenceId:int}/talks/{id:int}")]
    public async Task<IActionResult> Details(Authorized<Talk> talk)
    {
        await Db.Entry(talk.Record).Reference(t => t.Speaker).LoadAsync();
        return View(talk.Record);
    }

    [
        HttpGet("conferences/{conferenceId:int}/talks/new"),
        Guard(Privileges.Create, ParentPrivilege = Privileges.Propose)
    ]
    public IActionResult New(Authorized<Conference> conference) => View("Form", Blank(conference.Record));

    [
        HttpPost("conferences/{conferenceId:int}/talks/new"),
        Guard(Privileges.Create, ParentPrivilege = Privileges.Propose)
    ]
    public Task<IActionResult> Create(Authorized<Conference> conference) => SaveFormAsync(Blank(conference.Record));

    [HttpGet("talks/{id:int}/edit")]
    public IActionResult Edit(Authorized<Talk> talk) => View("Form", talk.Record);

    [HttpPost("talks/{id:int}/edit")]
    public Task<IActionResult> Update(Authorized<Talk> talk) => SaveFormAsync(talk.Record);

    [HttpPost("talks/{id:int}/submit")]
    public Task<IActionResult> Submit(Authorized<Talk> talk) =>
        MoveAsync(talk.Record, TalkStatus.Submitted, "The talk was submitted.");

    [HttpPost("talks/{id:int}/accept"), Guard(Privileges.Review)]
    public Task<IActionResult> Accept(Authorized<Talk> talk) =>
        MoveAsync(talk.Record, TalkStatus.Accepted, "The talk was accepted.");

    [HttpPost("talks/{id:int}/reject"), Guard(Privileges.Review)]
    public Task<IActionResult> Reject(Authorized<Talk> talk) =>
        MoveAsync(talk.Record, TalkStatus.Rejected, "The talk was rejected.");

    [HttpPost("talks/{id:int}/delete")]
    public async Task<IActionResult> Delete(Authorized<Talk> talk)
    {
        Db.Remove(talk.Record);
        await SaveAsync("The talk was deleted.");
        return ToConference(talk.Record.ConferenceId);
    }

    private Talk Blank(Conference conference) =>
        new()
        {
            ConferenceId = conference.Id,
            Conference = conference,
            SpeakerId = User.AccountId(),
        };

    private async Task<IActionResult> SaveFormAsync(Talk talk)
    {
        if (!await TryFillAsync(talk, t => t.Title, t => t.Abstract, t => t.Room))
        {
            return View("Form", talk);
        }

        if (talk.Id == 0)
        {
            Db.Add(talk);
        }

        await SaveAsync("The talk was saved.");
        return ToTalk(talk);
    }

    private async Task<IActionResult> MoveAsync(Talk talk, TalkStatus status, string notice)
    {
        talk.Status = status;
        await SaveAsync(notice);
        return ToTalk(talk);
    }

    private RedirectToActionResult ToTalk(Talk talk) =>
        RedirectToAction(nameof(Details), new { conferenceId = talk.ConferenceId, id = talk.Id });
}
