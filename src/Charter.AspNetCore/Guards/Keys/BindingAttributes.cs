using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http.Metadata;
using Microsoft.AspNetCore.Mvc.ModelBinding;

namespace Charter.Guards;

/// <summary>What the attributes of ASP.NET Core and of FastEndpoints say of a parameter or property.</summary>
internal static class BindingAttributes
{
    /// <summary>The name that it has in the request.</summary>
    public static string? NameIn(Attribute attribute) =>
        attribute switch
        {
            IFromRouteMetadata route => route.Name,
            IFromQueryMetadata query => query.Name,
            IFromFormMetadata form => form.Name,
            IFromHeaderMetadata header => header.Name,
            IModelNameProvider model => model.Name,
            JsonPropertyNameAttribute json => json.Name,
            _ => attribute.GetType().FullName switch
            {
                "FastEndpoints.BindFromAttribute" => attribute.Property("Name") as string,
                "FastEndpoints.FromHeaderAttribute" => attribute.Property("HeaderName") as string,
                _ => null,
            },
        };

    /// <summary>
    /// Whether it comes from the user's claims or the app's services, so that the sender cannot choose it.
    /// </summary>
    public static bool IsTrusted(Attribute attribute) =>
        attribute is IFromServiceMetadata || attribute.GetType().FullName == "FastEndpoints.FromClaimAttribute";
}
