namespace Charter.Refusing;

internal interface IRefusalHandlerMetadata
{
    Type HandlerType { get; }
}
