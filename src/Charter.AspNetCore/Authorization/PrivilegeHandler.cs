using Charter.Plans;
using Charter.Reflection;
using Charter.Users;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Infrastructure;

namespace Charter.Authorization;

/// <summary>Gives Charter's answers to <see cref="IAuthorizationService"/>.</summary>
internal sealed class PrivilegeHandler(PolicyHost host, IServiceScopeFactory scopes) : IAuthorizationHandler
{
    public async Task HandleAsync(AuthorizationHandlerContext context)
    {
        foreach (var requirement in context.Requirements)
        {
            if (requirement is PrivilegeRequirement wanted && SubjectOf(wanted, context.Resource) is { } subject)
            {
                await Decide(context, requirement, wanted.Privilege, subject);
            }
            else if (
                requirement is OperationAuthorizationRequirement { Name: { } name }
                && !string.IsNullOrWhiteSpace(name)
                && IsOfPolicy(context.Resource)
            )
            {
                await Decide(context, requirement, name, context.Resource!);
            }
        }
    }

    /// <summary>
    /// The middleware and hubs pass themselves where there is no record, and 'allow everything' must not take that for
    /// one.
    /// </summary>
    private static bool IsRecord(object? resource) =>
        resource
            is not (
                null
                or HttpContext
                or Endpoint
                or Microsoft.AspNetCore.Mvc.ActionContext
                or Microsoft.AspNetCore.SignalR.HubInvocationContext
                or Microsoft.AspNetCore.Components.RouteData
            );

    private static ValueTask<bool> IsUndenied(Access access, string privilege, object record)
    {
        var key = access.Policy.Planner.KeyOf(privilege);
        var question = new Question(QuestionKind.Undenied, key, RoleSet.ResourceOf(record.GetType()));
        return access.Evaluator.Holds(access, access.Roles.Plan(question), record, async: true, default);
    }

    private object? SubjectOf(PrivilegeRequirement requirement, object? resource)
    {
        var record = IsRecord(resource) ? resource : null;
        if (requirement.Resource is not { } name)
        {
            return record;
        }

        var isOfThatType =
            record is not null
            && host.Policy.Planner.ResourceNamed(name) is ClrType named
            && named.Type.IsInstanceOfType(record);
        return isOfThatType ? record : name;
    }

    // Other resources are left to the app's own handlers.
    private bool IsOfPolicy(object? resource) =>
        IsRecord(resource)
        && host.Policy.Model.Resources.Any(known => known is ClrType type && type.Type.IsInstanceOfType(resource));

    private async Task Decide(
        AuthorizationHandlerContext context,
        IAuthorizationRequirement requirement,
        string privilege,
        object subject
    )
    {
        // The authorization middleware asks before the endpoint's gate has found the user.
        if (context.Resource is HttpContext http && ReferenceEquals(http.User, context.User))
        {
            await http.GetAccessAsync();
        }

        var own = ActingScope.Current;
        var isOwn = own is { HasUser: true } && own.Host == host && ReferenceEquals(own.Principal, context.User);
        await using var borrowed = isOwn ? (AsyncServiceScope?)null : scopes.CreateAsyncScope();
        if (borrowed is { } apart && own?.Host == host)
        {
            apart.ServiceProvider.Scope().Connection = own.Connection ?? ConnectionRequest.Of(own.Http, host);
        }

        var access = isOwn ? own!.Access : await borrowed!.Value.ServiceProvider.ActAsAsync(context.User);
        var allowed = subject is Type type
            ? await access.CanSome(privilege, type, async: true, default)
            : await access.CanAsync(privilege, subject);
        if (allowed)
        {
            context.Succeed(requirement);
        }
        else if (requirement is OperationAuthorizationRequirement && !await IsUndenied(access, privilege, subject))
        {
            // Another handler may grant what no rule allows, but not what a rule denies.
            context.Fail(new AuthorizationFailureReason(this, "A deny rule holds."));
        }
    }
}
