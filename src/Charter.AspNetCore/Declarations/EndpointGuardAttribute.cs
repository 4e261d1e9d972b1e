namespace Charter;

/// <summary>The base of Charter's declarations on a controller, action, page, handler or endpoint. For a guard of your own, see <see cref="IGuard"/>.</summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public abstract class EndpointGuardAttribute : Attribute
{
    /// <summary>Whether it takes the place of the guards that are declared further out.</summary>
    internal virtual bool Replaces => true;

    /// <summary>The guards that it stands for on one handler.</summary>
    /// <exception cref="InvalidOperationException">It cannot work there.</exception>
    internal abstract IEnumerable<Guards.Guard> Resolve(Resolving.GuardSite site);
}
