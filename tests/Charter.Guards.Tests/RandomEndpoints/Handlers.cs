using System.Collections;

namespace Charter.Guards.Tests.RandomEndpoints;

/// <summary>The body of every generated handler. It checks nothing.</summary>
public static class Handlers
{
    /// <summary>Loads whatever it was sent, and names those records, as in "Project1 Ticket3".</summary>
    /// <param name="db">The database.</param>
    /// <param name="projectKeys">Keys and lists of keys.</param>
    /// <param name="ticketKeys">Keys, slugs and lists of either.</param>
    /// <param name="lists">Whether it takes all tickets when it was sent none.</param>
    public static string Act(Desk db, object?[] projectKeys, object?[] ticketKeys, bool lists)
    {
        var projectIds = Flat(projectKeys).OfType<int>().ToList();
        var ids = Flat(ticketKeys).OfType<int>().ToList();
        var slugs = Flat(ticketKeys).OfType<string>().ToList();
        var takesAll = lists && ids.Count + slugs.Count == 0;

        var projects = db.Set<Project>().Where(project => projectIds.Contains(project.Id)).ToList();
        var tickets = db
            .Tickets.Where(ticket => takesAll || ids.Contains(ticket.Id) || slugs.Contains(ticket.Slug))
            .ToList();
        return string.Join(
            ' ',
            projects.Select(one => $"Project{one.Id}").Concat(tickets.Select(one => $"Ticket{one.Id}"))
        );
    }

    private static IEnumerable<object?> Flat(object?[] values) =>
        values.SelectMany(value => value is IEnumerable list and not string ? list.Cast<object?>() : [value]);
}
