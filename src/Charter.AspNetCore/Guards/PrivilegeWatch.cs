using Charter.Hosting;

namespace Charter.Guards;

/// <summary>Demands a privilege on each record of a type.</summary>
internal class PrivilegeWatch(Access access, string privilege, Type type) : RecordWatch(access, type)
{
    protected string Privilege => privilege;

    protected override async ValueTask Check(IReadOnlyList<object> records, bool async, CancellationToken cancellation)
    {
        var answers = async
            ? await Access.CanEachAsync(privilege, records, cancellation)
            : Access.CanEach(privilege, records);
        if (records.Where((_, i) => !answers[i]).FirstOrDefault() is { } refused)
        {
            throw await Access.Refuse(privilege, refused, async, cancellation);
        }
    }
}
