using Charter.Guards;

namespace Charter;

/// <summary>
/// Opts out of the guards that are declared further out. <c>[Authorize]</c> still holds, and so do the guards of the
/// database.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class UnguardedAttribute : EndpointGuardAttribute
{
    internal override IEnumerable<Guard> Resolve(GuardSite site) => [];
}
