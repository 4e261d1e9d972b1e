using Charter.Guards;

namespace Charter;

/// <summary>
/// Requires a privilege on every <typeparamref name="T"/> that the endpoint loads or saves through EF Core, or reports
/// with <see cref="CharterAccessExtensions.ReportAsync"/>. It adds to the other guards.
/// </summary>
/// <param name="privilege">The privilege.</param>
public sealed class GuardEachAttribute<T>(string privilege) : EndpointGuardAttribute
    where T : class
{
    /// <summary>The privilege.</summary>
    public string Privilege => privilege;

    internal override bool Replaces => false;

    internal override IEnumerable<Guard> Resolve(GuardSite site) =>
        [new EachGuard(GuardSite.Required(privilege), Resource.Of(typeof(T)))];
}
