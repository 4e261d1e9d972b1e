using System.Linq.Expressions;

namespace Conferences.Controllers;

public abstract class SiteController(ConferenceDb db) : Controller
{
    protected ConferenceDb Db => db;

    /// <summary>
    /// Copies the posted fields to a record. Whether the user may change them is decided when it is saved.
    /// </summary>
    protected async Task<bool> TryFillAsync<T>(T record, params Expression<Func<T, object?>>[] fields)
        where T : class
    {
        if (await TryUpdateModelAsync(record, "", fields))
        {
            return true;
        }

        // The form comes back with what was typed, and offers the fields that go with the stored record.
        if (db.Entry(record) is { State: not EntityState.Detached } entry)
        {
            entry.CurrentValues.SetValues(entry.OriginalValues);
        }

        return false;
    }

    protected async Task SaveAsync(string notice)
    {
        await db.SaveChangesAsync();
        TempData["Notice"] = notice;
    }

    protected IActionResult ToConference(int id) =>
        RedirectToAction(nameof(ConferencesController.Details), "Conferences", new { id });
}
