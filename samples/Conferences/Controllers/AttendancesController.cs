using Microsoft.Data.Sqlite;

namespace Conferences.Controllers;

[GuardResource(Parent = typeof(Conference), ParentPrivilege = Privileges.Attend, Shallow = true)]
public class AttendancesController(ConferenceDb db) : SiteController(db)
{
    private const int UniqueViolation = 2067;

    [HttpPost("conferences/{conferenceId:int}/attendances")]
    public async Task<IActionResult> Create(Authorized<Conference> conference)
    {
        Db.Add(new Attendance { ConferenceId = conference.Record.Id, AccountId = User.AccountId() });
        try
        {
            await SaveAsync("You are on the list.");
        }
        catch (DbUpdateException error)
            when (error.InnerException is SqliteException { SqliteExtendedErrorCode: UniqueViolation })
        {
            TempData["Notice"] = "You were on the list already.";
        }

        return ToConference(conference.Record.Id);
    }

    [HttpPost("attendances/{id:int}/delete")]
    public async Task<IActionResult> Delete(Authorized<Attendance> attendance)
    {
        Db.Remove(attendance.Record);
        await SaveAsync("The attendance was cancelled.");
        return ToConference(attendance.Record.ConferenceId);
    }
}
