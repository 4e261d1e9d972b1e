using Charter.Guards;
using Charter.Language.Syntax;
using Charter.Refusals;
using Microsoft.Extensions.Hosting;

namespace Charter.Explorer;

/// <summary>
/// Lets everybody in during Development, and elsewhere asks the policy. Unlike a plain guard on a context, it does not
/// stop an app whose policy lacks the context, which would show only once the app is deployed.
/// </summary>
internal sealed class ExplorerGuard() : Guard(null, null)
{
    public const string Explore = "explore";
    public const string Context = "CharterExplorer";

    public override async ValueTask<GuardFailure?> Enter(GuardRun run)
    {
        if (run.Http.RequestServices.GetRequiredService<IHostEnvironment>().IsDevelopment())
        {
            return null;
        }

        if (!run.Scope.Policy.Model.ResourcesByKey.Contains(Names.Key(Context)))
        {
            return new GuardFailure.Blocked(
                run.Handler.Name,
                "the policy does not open the explorer. "
                    + $"Add 'context {Context}', and 'allow {Explore} on {Context}' to a role"
            );
        }

        return await run.Access.CanAsync(Explore, Context, run.Cancellation)
            ? null
            : new GuardFailure.Refused(Explore, Context);
    }

    public override string ToString() => $"{Explore} {Context}, outside Development";

    /// <summary>It adds to the guards of a group that the explorer is mapped in.</summary>
    [AttributeUsage(AttributeTargets.Method)]
    public sealed class Declaration : EndpointGuardAttribute
    {
        internal override bool Replaces => false;

        internal override IEnumerable<Guard> Resolve(GuardSite site) => [new ExplorerGuard()];
    }
}
