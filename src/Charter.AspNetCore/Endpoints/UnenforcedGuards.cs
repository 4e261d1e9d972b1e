using System.Reflection;
using Charter.Editions;
using Charter.Guards;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.SignalR;

namespace Charter.Endpoints;

/// <summary>
/// Finds guard attributes on code that the app runs, but not as an endpoint: its services and GraphQL resolvers.
/// </summary>
internal sealed class UnenforcedGuards(IServiceCollection registered, IServiceProvider services)
{
    private const BindingFlags AllMethods =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
    private const string Remedy =
        "Guards run only on endpoints, hubs and routed components. "
        + "Remove it, and call DemandAsync on an injected Access.";

    private static readonly Type[] HandlerBases =
    [
        typeof(ControllerBase),
        typeof(PageModel),
        typeof(Hub),
        typeof(IComponent),
    ];

    public static string NameOf(MemberInfo member) =>
        member is Type ? member.Name : $"{member.DeclaringType?.Name}.{member.Name}";

    public IEnumerable<Hazard> Find(IEnumerable<GuardedEndpoint> endpoints)
    {
        var handlers = endpoints.SelectMany(CodeOf).OfType<MemberInfo>().ToList();
        var resolvers = GraphQLResolvers
            .Of(registered, services)
            .SelectMany(member => new[] { member, member.ReflectedType });
        var others = ServiceTypes()
            .Where(type => !handlers.Contains(type) && !Array.Exists(HandlerBases, type.IsAssignableTo))
            .SelectMany(type => type.GetMethods(AllMethods).Prepend<MemberInfo>(type))
            .Where(member => HasGuard(member) && !handlers.Exists(member.HasSameMetadataDefinitionAs));
        return resolvers
            .OfType<MemberInfo>()
            .Where(HasGuard)
            .Concat(others)
            .Select(member => GuardHazards.NotEnforced(NameOf(member), Remedy))
            .Distinct();
    }

    private static bool HasGuard(MemberInfo member) =>
        member.GetCustomAttributes<EndpointGuardAttribute>().Any(guard => guard is not UnguardedAttribute);

    private static MemberInfo?[] CodeOf(GuardedEndpoint endpoint) =>
        [
            endpoint.Framework?.HandlerType,
            endpoint.Original.Metadata.GetMetadata<ControllerActionDescriptor>()?.ControllerTypeInfo,
            endpoint.Original.Metadata.GetMetadata<MethodInfo>(),
        ];

    /// <summary>Only an assembly that references this one can have its attributes.</summary>
    private IEnumerable<Type> ServiceTypes()
    {
        var own = typeof(UnenforcedGuards).Assembly.GetName().Name;
        return registered
            .Where(service => !service.IsKeyedService)
            .SelectMany(service => new[] { service.ServiceType, service.ImplementationType })
            .OfType<Type>()
            .Distinct()
            .GroupBy(type => type.Assembly)
            .Where(types => !types.Key.IsDynamic && types.Key.GetReferencedAssemblies().Any(name => name.Name == own))
            .SelectMany(types => types);
    }
}
