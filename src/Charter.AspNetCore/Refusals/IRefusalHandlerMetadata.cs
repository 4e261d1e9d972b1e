namespace Charter.Refusals;

internal interface IRefusalHandlerMetadata
{
    Type HandlerType { get; }
}
