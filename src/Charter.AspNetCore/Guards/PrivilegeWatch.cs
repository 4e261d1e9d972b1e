using Charter.Hosting;

namespace Charter.Guards;

/// <summary>Demands a privilege on each record of a type.</summary>
internal class PrivilegeWatch(Access access, string privilege, Type type) : RecordWatch
{
    protected override async ValueTask Check(IReadOnlyList<object> records, bool async, CancellationToken cancellation)
    {
        var mine = records.Where(type.IsInstanceOfType).ToList();
        if (mine.Count == 0)
        {
            return;
        }

        var answers = async ? await access.CanEachAsync(privilege, mine, cancellation) : access.CanEach(privilege, mine);
        if (mine.Where((_, i) => !answers[i]).FirstOrDefault() is { } refused)
        {
            throw await access.Refuse(privilege, refused, async, cancellation);
        }
    }
}
