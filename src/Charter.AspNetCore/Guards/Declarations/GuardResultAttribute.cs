using Charter.Guards;

namespace Charter;

/// <summary>
/// Requires a privilege on every <typeparamref name="T"/> in the handler's result or view model. It is tested after the
/// handler and before anything is sent, and adds to the other guards.
/// </summary>
/// <param name="privilege">The privilege.</param>
public sealed class GuardResultAttribute<T>(string privilege) : EndpointGuardAttribute
    where T : class
{
    /// <summary>The privilege.</summary>
    public string Privilege => privilege;

    internal override bool Replaces => false;

    internal override IEnumerable<Guard> Resolve(GuardSite site) =>
        [new ResultGuard(GuardSite.Required(privilege), Resource.Of(typeof(T)))];
}
