namespace Charter;

public sealed partial class Access
{
    /// <summary>
    /// Takes on the user, policy, time and inputs of another. Only the access of a Blazor circuit does so: components
    /// and services keep it for hours, and it must not outlast a sign-out or a reload.
    /// </summary>
    internal void MoveTo(Access next)
    {
        Policy = next.Policy;
        Roles = next.Roles;
        User = next.User;
        UtcNow = next.UtcNow;
        Inputs = next.Inputs;
    }
}
