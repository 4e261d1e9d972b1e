using System.Collections.Concurrent;
using Charter.Endpoints;
using Charter.Guards;
using Charter.Reloads;
using Charter.Users;
using Microsoft.AspNetCore.Components;

namespace Charter.Components;

/// <summary>
/// Makes one renderer's components, and puts a <see cref="PageGate"/> in place of each page that needs one. Every way
/// to a page leads through here, so an app has no router or layout to change, and none to forget.
/// </summary>
internal sealed class PageActivator(IComponentActivator? inner, IServiceProvider services) : IComponentActivator
{
    private static readonly ConcurrentDictionary<Type, ObjectFactory> Factories = [];

    private readonly PageEndpoints _pages = services.GetRequiredService<PageEndpoints>();
    private readonly EndpointCatalog _catalog = services.GetRequiredService<EndpointCatalog>();
    private Type? _admitted;

    public static void Decorate(IServiceCollection services)
    {
        var original = services.LastOrDefault(service =>
            service.ServiceType == typeof(IComponentActivator) && !service.IsKeyedService
        );
        var key = new object();
        if (original is not null)
        {
            services.Add(
                original.ImplementationInstance is { } instance
                    ? new ServiceDescriptor(typeof(IComponentActivator), key, instance)
                    : new ServiceDescriptor(
                        typeof(IComponentActivator),
                        key,
                        (provider, _) => Create(original, provider),
                        original.Lifetime
                    )
            );
        }

        services.AddTransient<IComponentActivator>(provider => new PageActivator(
            provider.GetKeyedService<IComponentActivator>(key),
            provider
        ));

        static object Create(ServiceDescriptor original, IServiceProvider provider) =>
            original.ImplementationFactory?.Invoke(provider)
            ?? ActivatorUtilities.CreateInstance(provider, original.ImplementationType!);
    }

    /// <summary>
    /// Lets the page itself be made, once. The renderer asks for it as soon as its gate has rendered.
    /// </summary>
    public void Admit(Type page) => _admitted = page;

    public IComponent CreateInstance(Type componentType)
    {
        var isAdmitted = _admitted == componentType;
        _admitted = null;
        if (!isAdmitted && _pages.Find(componentType, _catalog) is { } page && NeedsGate(page))
        {
            return new PageGate(page, this, services);
        }

        return inner?.CreateInstance(componentType)
            ?? (IComponent)
                Factories.GetOrAdd(componentType, static type => ActivatorUtilities.CreateFactory(type, []))(
                    services,
                    []
                );
    }

    /// <summary>
    /// The answer is the same for prerendering, since persisted state is kept under a component's parent.
    /// </summary>
    private bool NeedsGate(GuardedPage page)
    {
        var edition = _catalog.Policy.Edition;
        if (AmbientScope.Circuit is not null)
        {
            foreach (var handler in page.Handlers)
            {
                foreach (var hazard in PageEndpoints.HazardsWhenInteractive(page.Type, handler.Guards, _catalog))
                {
                    edition.ThrowOrWarn(hazard);
                }

                if (handler.GuardFailure is not null)
                {
                    edition.Refuses(UserHazards.UndeclaredPage(page.Type));
                }
            }
        }

        return page.Protection == Protection.Guarded || (page.Protection != Protection.Open && edition.IsStrict);
    }
}
