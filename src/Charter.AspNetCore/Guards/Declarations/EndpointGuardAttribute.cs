using Charter.Guards;
using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace Charter;

/// <summary>
/// The base of Charter's declarations on a controller, action, page, handler or endpoint. For a guard of your own, see
/// <see cref="IGuard"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method, AllowMultiple = true)]
public abstract class EndpointGuardAttribute
    : Attribute,
        IControllerModelConvention,
        IActionModelConvention,
        IPageApplicationModelConvention,
        IPageHandlerModelConvention
{
    private protected EndpointGuardAttribute() { }

    /// <summary>Whether it takes the place of the guards that are declared further out.</summary>
    internal virtual bool Replaces => true;

    /// <summary>The guards that it stands for on one handler.</summary>
    /// <exception cref="InvalidOperationException">It cannot work there.</exception>
    internal abstract IEnumerable<Guard> Resolve(GuardSite site);

    // MVC applies an attribute that is a convention whether or not the app has Charter, so a guard can notice that
    // nothing would run it.
    void IControllerModelConvention.Apply(ControllerModel controller) =>
        RequireCharter(HasFilter(controller), controller.ControllerType.Name);

    void IActionModelConvention.Apply(ActionModel action) =>
        RequireCharter(
            HasFilter(action.Controller),
            $"{action.Controller.ControllerType.Name}.{action.ActionMethod.Name}"
        );

    void IPageApplicationModelConvention.Apply(PageApplicationModel model) =>
        RequireCharter(PageFilterMark.IsIn(model.Properties), model.RelativePath);

    void IPageHandlerModelConvention.Apply(PageHandlerModel model) =>
        RequireCharter(
            PageFilterMark.IsIn(model.Properties),
            $"{model.MethodInfo.DeclaringType?.Name}.{model.MethodInfo.Name}"
        );

    internal void RequireCharter(bool isThere, string? endpoint)
    {
        if (!isThere && this is not UnguardedAttribute)
        {
            throw new InvalidOperationException(
                $"{endpoint} has a guard, and nothing would run it. "
                    + "Call AddCharter at start-up, and leave its filter among MVC's global ones."
            );
        }
    }

    private static bool HasFilter(ControllerModel controller) =>
        controller.Application?.Filters.Any(filter => filter is IRunsGuards) == true;
}
