using Charter.Records;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Charter.Guards;

/// <summary>One handler, as far as its guards need to know it.</summary>
internal sealed class GuardSite
{
    private static readonly string[] RouteValuesOfMvc = ["controller", "action", "area", "page", "handler"];

    public required Policy Policy { get; init; }

    public required RecordSources Records { get; init; }

    /// <summary>Null for an endpoint that a dynamic route leads to.</summary>
    public required RoutePattern? Route { get; init; }

    public required IReadOnlyList<Input> Inputs { get; init; }

    /// <summary>The types of the handler's <see cref="Authorized{T}"/> parameters.</summary>
    public required IReadOnlyList<Type> Wanted { get; init; }

    /// <summary>The declarations, from the handler's own outwards.</summary>
    public required IReadOnlyList<IReadOnlyList<EndpointGuardAttribute>> Levels { get; init; }

    /// <summary>Null for an action, whose name says more.</summary>
    public string? Method { get; init; }

    /// <summary>The name of the action or page handler.</summary>
    public string? Action { get; init; }

    /// <summary>The name of a page, which stands in for that of an unnamed handler.</summary>
    public string? Page { get; init; }

    /// <summary>The name of the controller or of the page's folder.</summary>
    public string? Owner { get; init; }

    public string? Area { get; init; }

    public string? Namespace { get; init; }

    /// <summary>The names of the keys that guards have taken care of.</summary>
    public HashSet<string> Claimed { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>What guards have found no key for.</summary>
    public List<(Type Type, string Privilege)> Keyless { get; } = [];

    /// <summary>The types that guards hand to the handler.</summary>
    public List<Type> Handed { get; } = [];

    public IEnumerable<RoutePatternParameterPart> RouteValues =>
        (Route?.Parameters ?? []).Where(parameter =>
            !RouteValuesOfMvc.Contains(parameter.Name, StringComparer.OrdinalIgnoreCase)
        );

    public static string Required(string? privilege) =>
        string.IsNullOrWhiteSpace(privilege)
            ? throw new InvalidOperationException("The guard's privilege is empty.")
            : privilege;

    /// <summary>The word before a route value: <c>talks</c> in <c>/talks/{id}</c>.</summary>
    public string? WordBefore(string name) =>
        (Route?.PathSegments ?? [])
            .TakeWhile(segment =>
                !segment.Parts.Any(part => KeyNames.Same((part as RoutePatternParameterPart)?.Name, name))
            )
            .ToList()
            is [.., { Parts: [RoutePatternLiteralPart word] }] before
        && before.Count < Route!.PathSegments.Count
            ? word.Content
            : null;

    /// <summary>The route values and inputs that look like the key of a record which a guard on <paramref name="type"/> ought to check.</summary>
    public IEnumerable<string> Suspects(Type type) =>
        RouteValues
            .Where(value =>
                Route!.PathSegments[^1].Parts.Contains(value) || ResourceNames.IsCalled(type, WordBefore(value.Name))
            )
            .Where(value => !value.IsOptional || Inputs.Any(input => KeyNames.Same(input.Name, value.Name)))
            .Select(value => value.Name)
            .Concat(
                Inputs
                    .Where(input =>
                        !input.IsModel
                        && KeyNames.IsDefault(input.Name, type)
                        && Route?.GetParameter(input.Name) is null
                    )
                    .Select(input => input.Name)
            );
}
