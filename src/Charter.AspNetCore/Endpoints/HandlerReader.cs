using Charter.Guards;
using Charter.Refusals;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.RazorPages;

namespace Charter.Endpoints;

/// <summary>Reads one handler's declarations into guards.</summary>
internal sealed class HandlerReader(Endpoint endpoint, GuardSite site, bool allowsUndeclared)
{
    private const string DeclaresNothing =
        "it declares nothing. Give it a guard, [Unguarded], [Authorize] or [AllowAnonymous]";

    /// <summary>
    /// An app cannot put a declaration on these pages, and the one that says "access denied" has none.
    /// </summary>
    private bool IsIdentityUI =>
        endpoint.Metadata.GetMetadata<CompiledPageActionDescriptor>()?.HandlerTypeInfo.Assembly.GetName().Name
        == "Microsoft.AspNetCore.Identity.UI";

    /// <param name="name">The handler's name, for people.</param>
    /// <param name="methods">Its HTTP methods.</param>
    /// <param name="hasFilter">Whether the guards get to see its arguments and its result.</param>
    /// <param name="faultOf">Finds what keeps the guards from working on this kind of endpoint.</param>
    public GuardedHandler Read(
        string name,
        IReadOnlyList<string> methods,
        bool hasFilter,
        Func<Guard[], string?>? faultOf
    )
    {
        site.WaivedKeys.AddRange(endpoint.Metadata.OfType<WaiveKeyAttribute>().SelectMany(waiver => waiver.Names));
        var (guards, error) = HandlerResolver.Resolve(site, name, methods, hasFilter);
        error = faultOf?.Invoke(guards) ?? error;

        var overrides = site
            .Inputs.Where(input => input is { CanDifferFromRoute: true, IsModel: false, IsList: false })
            .ToLookup(input => input.Name, StringComparer.OrdinalIgnoreCase);
        var protection = guards.Length > 0 || error is not null ? Protection.Guarded : ProtectionWithoutGuards();
        var isRefused = protection == Protection.Undeclared && !allowsUndeclared;
        return new GuardedHandler
        {
            Endpoint = endpoint,
            Name = name,
            Methods = methods,
            PageHandler = site.Method is null ? null : site.Action,
            Protection = protection,
            Guards = error is null
                ? guards
                : [new CodeGuard(error, _ => throw new InvalidOperationException($"{name}: {error}"))],
            Error = error,
            GuardFailure = isRefused ? new GuardFailure.Blocked(name, DeclaresNothing) : null,
            RouteOverrides = overrides,
            WaivedKeys = [.. site.WaivedKeys.Distinct()],
            OptsOut = Levels.Declared(site.Levels).Any(attribute => attribute is UnguardedAttribute),
            UsesFilter = guards.Any(guard => guard.NeedsFilter) || (guards.Length > 0 && overrides.Count > 0),
        };
    }

    private Protection ProtectionWithoutGuards()
    {
        if (endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null)
        {
            return Protection.Open;
        }

        if (endpoint.Metadata.Any(Requirements.IsOne))
        {
            return Protection.Authorized;
        }

        return Levels.Declared(site.Levels).Any() || IsIdentityUI ? Protection.Open : Protection.Undeclared;
    }
}
