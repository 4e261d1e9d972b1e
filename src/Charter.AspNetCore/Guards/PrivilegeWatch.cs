using Charter.Hosting;

namespace Charter.Guards;

/// <summary>Demands a privilege on each record of a type.</summary>
internal class PrivilegeWatch(Access access, string privilege, Type type) : RecordWatch(access, type)
{
    protected string Privilege => privilege;

    /// <summary>
    /// The access that decides, which may have a context or an input that the watch did not begin with.
    /// </summary>
    protected virtual Access Deciding => Access;

    protected override async ValueTask Check(IReadOnlyList<object> records, bool async, CancellationToken cancellation)
    {
        var answers = async
            ? await Deciding.CanEachAsync(privilege, records, cancellation)
            : Deciding.CanEach(privilege, records);
        if (records.Where((_, i) => !answers[i]).FirstOrDefault() is { } refused)
        {
            throw await Deciding.Refuse(privilege, refused, async, cancellation);
        }
    }
}
