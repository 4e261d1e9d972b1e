using Charter.Guards;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace Charter;

/// <summary>
/// Guards minimal APIs, route groups and other endpoints. An endpoint's guard replaces its group's on the same
/// resource.
/// </summary>
public static class CharterEndpointExtensions
{
    /// <summary>
    /// Requires a privilege on a <typeparamref name="T"/>: on the record that the request names, or else on some
    /// record.
    /// </summary>
    /// <param name="builder">The endpoint.</param>
    /// <param name="privilege">By default it follows from the HTTP method.</param>
    /// <param name="key">See <see cref="GuardAttribute.Key"/>.</param>
    public static RouteHandlerBuilder Guard<T>(
        this RouteHandlerBuilder builder,
        string? privilege = null,
        string? key = null
    )
        where T : class => builder.Guard(new GuardAttribute<T>(privilege) { Key = key });

    /// <inheritdoc cref="Guard{T}(RouteHandlerBuilder, string?, string?)"/>
    public static RouteGroupBuilder Guard<T>(
        this RouteGroupBuilder builder,
        string? privilege = null,
        string? key = null
    )
        where T : class => builder.Guard(new GuardAttribute<T>(privilege) { Key = key });

    /// <summary>
    /// Requires a privilege on a resource that is known by its name. A null resource is that of the group's guard.
    /// </summary>
    public static TBuilder Guard<TBuilder>(this TBuilder builder, string privilege, string? resource = null)
        where TBuilder : IEndpointConventionBuilder => builder.Guard(new GuardAttribute(privilege, resource));

    /// <summary>Adds any of the guards that a controller can have.</summary>
    public static TBuilder Guard<TBuilder>(this TBuilder builder, EndpointGuardAttribute guard)
        where TBuilder : IEndpointConventionBuilder
    {
        ArgumentNullException.ThrowIfNull(builder);
        ArgumentNullException.ThrowIfNull(guard);
        var convention = new GuardConvention(guard, builder as RouteGroupBuilder);
        builder.Add(convention.Apply);
        return builder;
    }

    /// <summary>Guards with the app's own code, as an <see cref="IGuard"/> does.</summary>
    public static TBuilder GuardWith<TBuilder>(this TBuilder builder, Func<GuardContext, ValueTask<bool>> allows)
        where TBuilder : IEndpointConventionBuilder =>
        builder.Guard(new InlineAttribute(allows ?? throw new ArgumentNullException(nameof(allows))));

    /// <inheritdoc cref="UnguardedAttribute"/>
    public static TBuilder Unguarded<TBuilder>(this TBuilder builder)
        where TBuilder : IEndpointConventionBuilder => builder.Guard(new UnguardedAttribute());

    /// <inheritdoc cref="WaiveKeyAttribute"/>
    public static TBuilder WaiveKey<TBuilder>(this TBuilder builder, params string[] names)
        where TBuilder : IEndpointConventionBuilder => builder.WithMetadata(new WaiveKeyAttribute(names));

    private sealed class InlineAttribute(Func<GuardContext, ValueTask<bool>> allows) : EndpointGuardAttribute
    {
        internal override IEnumerable<Guard> Resolve(GuardSite site) =>
            [new CodeGuard("the endpoint's own code", allows)];
    }
}
