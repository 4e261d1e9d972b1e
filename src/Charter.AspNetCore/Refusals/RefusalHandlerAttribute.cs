using Charter.Refusals;

namespace Charter;

/// <summary>
/// Names the handler for the refusals of a controller, action, page or endpoint. It is asked before those that are
/// registered as services.
/// </summary>
/// <typeparam name="THandler">The handler, whose constructor can take services.</typeparam>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
public sealed class RefusalHandlerAttribute<THandler> : Attribute, IRefusalHandlerMetadata
    where THandler : IRefusalHandler
{
    Type IRefusalHandlerMetadata.HandlerType => typeof(THandler);
}
