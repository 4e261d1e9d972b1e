using System.Collections;
using System.Reflection;
using Charter.Editions;
using Charter.Guards;
using Charter.Refusals;

namespace Charter.Endpoints;

/// <summary>
/// An endpoint of FastEndpoints. It binds the body, the form, the route, the query and the headers to one object, each
/// over the one before, so only that object tells which record the handler gets. A pre-processor shows it to the
/// guards.
/// </summary>
internal sealed class FastEndpoint : IEndpointFramework
{
    private FastEndpoint(object definition)
    {
        HandlerType = (Type)definition.Property("EndpointType")!;
        MessageType = definition.Property("ReqDtoType") as Type;
        WhyHidden = TryAddPreProcessor(definition)
            ? null
            : "Guards cannot see the request object in this version of FastEndpoints. "
                + "Set TypeOnly, and call DemandAsync in the handler.";
    }

    public Type HandlerType { get; }

    public Type? MessageType { get; }

    public string? WhyHidden { get; }

    public static FastEndpoint? Of(Endpoint endpoint) =>
        endpoint.Metadata.OfTypeNamed("FastEndpoints.EndpointDefinition") is { } definition ? new(definition) : null;

    /// <summary>
    /// FastEndpoints passes on the attributes of a class that has no <c>Configure</c>, and never a method's.
    /// </summary>
    public IEnumerable<Hazard> IgnoredGuards(Endpoint endpoint)
    {
        var members = HandlerType.GetMethods().Prepend<MemberInfo>(HandlerType);
        return members
            .Where(member => member.GetCustomAttributes<EndpointGuardAttribute>().Any(IsIgnored))
            .Select(member =>
                GuardHazards.NotEnforced(
                    UnenforcedGuards.NameOf(member),
                    "FastEndpoints does not read it there. In Configure, call Options(endpoint => endpoint.Guard(...))."
                )
            );

        bool IsIgnored(EndpointGuardAttribute guard) =>
            guard is not UnguardedAttribute && !endpoint.Metadata.Contains(guard);
    }

    public async Task<GuardFailure?> Run(GuardRun run, RequestDelegate endpoint)
    {
        await endpoint(run.Http);
        return null;
    }

    public bool TryRespond(HttpContext http, int status, string? detail) => false;

    // The public way to add one closes when the endpoint is mapped, which is before any convention sees it.
    private static bool TryAddPreProcessor(object definition)
    {
        var type = definition.GetType();
        var contract = type.Assembly.GetType("FastEndpoints.IGlobalPreProcessor");
        var field = type.GetField("PreProcessorList", BindingFlags.Instance | BindingFlags.NonPublic);
        if (contract is null || field?.GetValue(definition) is not IList processors)
        {
            return false;
        }

        lock (processors.SyncRoot)
        {
            if (!processors.OfType<PreProcessor>().Any())
            {
                processors.Insert(0, DispatchProxy.Create(contract, typeof(PreProcessor)));
            }
        }

        return true;
    }

#pragma warning disable CA1852 // DispatchProxy derives from it.
    private class PreProcessor : DispatchProxy
#pragma warning restore CA1852
    {
        protected override object Invoke(MethodInfo? targetMethod, object?[]? args)
        {
            var context = args![0];
            var run = GuardRun.Of((HttpContext)context.Property("HttpContext")!);

            // Without a message, binding has failed, and the handler does not run.
            return run is { Handler.UsesFilter: true } && context.Property("Request") is { } message
                ? run.BeforeHandler(new Arguments(message)).AsTask()
                : Task.CompletedTask;
        }
    }
}
