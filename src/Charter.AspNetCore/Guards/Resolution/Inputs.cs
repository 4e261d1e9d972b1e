using System.Reflection;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc.Abstractions;
using Microsoft.AspNetCore.Mvc.Infrastructure;

namespace Charter.Guards;

/// <summary>
/// Tells what a handler receives from the request apart from the services and other things that it takes.
/// </summary>
internal static class Inputs
{
    public static IEnumerable<Input> Of(IEnumerable<ParameterDescriptor> parameters) =>
        parameters
            .Where(parameter =>
                parameter.BindingInfo?.BindingSource?.IsFromRequest != false && IsData(parameter.ParameterType)
            )
            .Select(Of);

    public static IEnumerable<Input> Of(MethodInfo? handler, IServiceProviderIsService? services)
    {
        foreach (var parameter in handler?.GetParameters() ?? [])
        {
            var attributes = parameter.GetCustomAttributes().ToList();
            if (
                attributes.Exists(attribute => attribute is IFromServiceMetadata or FromKeyedServicesAttribute)
                || !IsRequestData(parameter.ParameterType)
            )
            {
                continue;
            }

            var name = attributes.Select(NameIn).FirstOrDefault(name => name is not null) ?? parameter.Name ?? "";
            var canDifferFromRoute = attributes.Exists(attribute =>
                attribute is IFromQueryMetadata or IFromHeaderMetadata or IFromFormMetadata or IFromBodyMetadata
            );
            var input = Input.At(parameter, name, canDifferFromRoute);
            if (!attributes.Exists(attribute => attribute is AsParametersAttribute))
            {
                yield return input;
                continue;
            }

            foreach (var member in input.Members.Where(member => IsRequestData(member.Type)))
            {
                yield return member;
            }
        }

        // The container claims to have every IEnumerable.
        bool IsRequestData(Type type) => IsData(type) && (services?.IsService(type) != true || IsSequence(type));
    }

    private static Input Of(ParameterDescriptor parameter)
    {
        var name = parameter.BindingInfo?.BinderModelName ?? parameter.Name;
        return parameter is IPropertyInfoParameterDescriptor bound
            ? Input.OfInstance(bound.PropertyInfo, name)
            : Input.Named(parameter.Name, name, parameter.ParameterType);
    }

    private static bool IsSequence(Type type) =>
        type.IsGenericType && type.GetGenericTypeDefinition() == typeof(IEnumerable<>);

    private static bool IsData(Type type) =>
        AuthorizedParameters.RecordTypeOf(type) is null
        && !type.IsByRef
        && type != typeof(CancellationToken)
        && type.Namespace
            is not ("Microsoft.AspNetCore.Http" or "System.Security.Claims" or "System.IO" or "System.IO.Pipelines");

    private static string? NameIn(Attribute attribute) =>
        attribute switch
        {
            IFromRouteMetadata route => route.Name,
            IFromQueryMetadata query => query.Name,
            IFromFormMetadata form => form.Name,
            _ => null,
        };
}
