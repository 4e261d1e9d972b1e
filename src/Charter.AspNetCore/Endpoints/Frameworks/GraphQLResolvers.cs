using System.Reflection;
using Charter.Guards;

namespace Charter.Endpoints;

/// <summary>Finds the members that resolve the fields of an app's Hot Chocolate schemas.</summary>
internal static class GraphQLResolvers
{
    private const string Provider = "HotChocolate.Execution.IRequestExecutorProvider";

    public static IEnumerable<MemberInfo> Of(IServiceCollection registered, IServiceProvider services)
    {
        if (registered.FirstOrDefault(service => service.ServiceType.FullName == Provider)?.ServiceType is not { } type)
        {
            return [];
        }

        var provider = services.GetRequiredService(type);
        return provider
            .Items("SchemaNames")
            .SelectMany(name => ExecutorOf(type, provider, name).Property("Schema").Items("Types"))
            .SelectMany(schemaType => schemaType.Items("Fields"))
            .Select(field => field.Property("ResolverMember") ?? field.Property("Member"))
            .OfType<MemberInfo>();
    }

    /// <summary>Null for a schema that cannot be built now, which Hot Chocolate reports in its own time.</summary>
    private static object? ExecutorOf(Type type, object provider, object schema)
    {
        var pending = type.GetMethod("GetExecutorAsync")?.Invoke(provider, [schema, CancellationToken.None]);
        if (pending?.GetType().GetMethod(nameof(ValueTask.AsTask))?.Invoke(pending, null) is not Task task)
        {
            return null;
        }

        task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
        return task.IsCompletedSuccessfully ? task.Property("Result") : null;
    }
}
