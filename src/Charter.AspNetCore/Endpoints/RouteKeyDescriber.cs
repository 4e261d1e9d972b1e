using Charter.Guards;
using Microsoft.AspNetCore.Mvc.ApiExplorer;
using Microsoft.AspNetCore.Mvc.ModelBinding;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Charter.Endpoints;

/// <summary>
/// Describes the route values that only a guard reads. A minimal API's description has just its handler's parameters,
/// and an OpenAPI document is invalid unless it has every value of the path.
/// </summary>
internal sealed class RouteKeyDescriber : IApiDescriptionProvider
{
    private static readonly EmptyModelMetadataProvider Metadata = new();

    public int Order => 0;

    public void OnProvidersExecuting(ApiDescriptionProviderContext context) { }

    public void OnProvidersExecuted(ApiDescriptionProviderContext context)
    {
        foreach (var api in context.Results.Where(IsGuarded))
        {
            foreach (var value in RoutePatternFactory.Parse(api.RelativePath ?? "").Parameters)
            {
                if (!api.ParameterDescriptions.Any(known => KeyNames.Same(known.Name, value.Name)))
                {
                    api.ParameterDescriptions.Add(Describe(value));
                }
            }
        }
    }

    private static bool IsGuarded(ApiDescription api) =>
        api.ActionDescriptor.EndpointMetadata.Any(item => item is EndpointGuardAttribute or GuardConvention);

    private static ApiParameterDescription Describe(RoutePatternParameterPart value)
    {
        var constrained = value.ParameterPolicies.Select(policy => TypeOf(policy.Content)).OfType<Type>();
        var type = constrained.FirstOrDefault(typeof(string));
        return new ApiParameterDescription
        {
            Name = value.Name,
            Source = BindingSource.Path,
            Type = type,
            ModelMetadata = Metadata.GetMetadataForType(type),
            ParameterDescriptor = new() { Name = value.Name, ParameterType = type },
            IsRequired = !value.IsOptional,
        };
    }

    private static Type? TypeOf(string? constraint) =>
        constraint switch
        {
            "int" => typeof(int),
            "long" => typeof(long),
            "guid" => typeof(Guid),
            _ => null,
        };
}
