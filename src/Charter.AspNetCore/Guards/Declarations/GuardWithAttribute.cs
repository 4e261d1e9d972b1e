using Charter.Guards;

namespace Charter;

/// <summary>Guards with the app's own code.</summary>
/// <typeparam name="TGuard">The guard, whose constructor can take services.</typeparam>
public sealed class GuardWithAttribute<TGuard> : EndpointGuardAttribute
    where TGuard : IGuard
{
    internal override IEnumerable<Guard> Resolve(GuardSite site)
    {
        var create = ActivatorUtilities.CreateFactory<TGuard>([]);
        return
        [
            new CodeGuard(typeof(TGuard).Name, context =>
                create(context.HttpContext.RequestServices, null).AllowsAsync(context)
            ),
        ];
    }
}
