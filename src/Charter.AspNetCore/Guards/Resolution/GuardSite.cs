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

    /// <summary>
    /// Whether it is a hub's connection, which acts on no record. Its methods are checked one by one.
    /// </summary>
    public bool IsConnection { get; init; }

    /// <summary>Whether its only input is the message that gRPC or FastEndpoints makes of a request.</summary>
    public bool TakesMessage { get; init; }

    /// <summary>Whether its guards were added with <c>.Guard(...)</c>, so that a remedy shows a call.</summary>
    public bool DeclaresByCall { get; init; }

    /// <summary>
    /// The names in its <see cref="WaiveKeyAttribute"/>s. Those among the endpoint's metadata get added.
    /// </summary>
    public List<string> WaivedKeys { get; init; } = [];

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

    /// <summary>Whether the handler takes an <see cref="Authorized{T}"/> that a record of this type fits.</summary>
    public bool Wants(Type type) => Wanted.Any(wanted => wanted.IsAssignableFrom(type));

    public bool Waives(string routeValue) => WaivedKeys.Exists(name => KeyNames.Same(name, routeValue));

    public bool Waives(Input input) => WaivedKeys.Exists(input.IsCalled);

    /// <summary>The guards of each level further out than a declaration, nearest first.</summary>
    public IEnumerable<List<GuardAttribute>> GuardsOutside(EndpointGuardAttribute attribute) =>
        Levels
            .SkipWhile(level => !level.Any(one => ReferenceEquals(one, attribute)))
            .Skip(1)
            .Select(level => level.OfType<GuardAttribute>().ToList());

    /// <summary>The word before a route value: <c>talks</c> in <c>/talks/{id}</c>.</summary>
    public string? WordBefore(string name)
    {
        if (Route?.GetParameter(name) is not { } value)
        {
            return null;
        }

        var before = Route.PathSegments.TakeWhile(segment => !segment.Parts.Contains(value)).LastOrDefault();
        return before is { Parts: [RoutePatternLiteralPart word] } ? word.Content : null;
    }

    /// <summary>The route values and inputs that look like the key of a record of <paramref name="type"/>.</summary>
    public IEnumerable<string> LikelyKeys(Type type)
    {
        var inRoute = RouteValues
            .Where(value => IsLast(value) || ResourceNames.IsCalled(type, WordBefore(value.Name)))
            .Where(value => !value.IsOptional || Inputs.Any(input => KeyNames.Same(input.Name, value.Name)))
            .Select(value => value.Name);
        var elsewhere = Inputs
            .Where(input => !input.IsModel && KeyNames.IsDefault(input.Name, type))
            .Where(input => Route?.GetParameter(input.Name) is null)
            .Select(input => input.Name);
        return inRoute.Concat(elsewhere);
    }

    private bool IsLast(RoutePatternParameterPart value) => Route!.PathSegments[^1].Parts.Contains(value);
}
