using System.Collections.Concurrent;
using Charter.Analyzers.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Charter.Analyzers.Usage;

/// <summary>Finds guard attributes on classes and methods that no request reaches through a guard.</summary>
internal sealed class GuardAttributes
{
    private const string Demand =
        "Guards run only on endpoints, hubs and routed components. "
        + "Remove it, and call DemandAsync on an injected Access.";
    private const string Configure =
        "FastEndpoints does not read it there. In Configure, call Options(endpoint => endpoint.Guard(...)).";

    private readonly ConcurrentQueue<(ISymbol Target, Location Location)> _guards = [];
    private readonly ConcurrentDictionary<ISymbol, bool> _delegates = new(SymbolEqualityComparer.Default);

    public void Note(IOperation operation, ISymbol container)
    {
        if (operation is IMethodReferenceOperation reference)
        {
            _delegates[reference.Method.OriginalDefinition] = true;
        }
        else if (operation is IAttributeOperation { Operation.Type: { } type } && IsGuard(type))
        {
            _guards.Enqueue((container, operation.Syntax.GetLocation()));
        }
    }

    public IEnumerable<Diagnostic> NotEnforced(Compilation compilation)
    {
        foreach (var (target, location) in _guards)
        {
            if (RemedyFor(target, compilation) is { } remedy)
            {
                yield return Diagnostic.Create(
                    Descriptors.GuardNotEnforced,
                    location,
                    $"The guard on {target.Name} never runs. {remedy}"
                );
            }
        }
    }

    private static bool IsGuard(ITypeSymbol attribute) =>
        attribute.Name != "UnguardedAttribute"
        && attribute.SelfAndBases().Any(type => type.Name == "EndpointGuardAttribute" && type.IsCharters());

    private static bool Is(ITypeSymbol type, string name) => type.SelfAndBases().Any(one => one.DottedName() == name);

    private static bool Has(ISymbol symbol, string attribute) =>
        symbol.GetAttributes().Any(one => one.AttributeClass?.Name == attribute);

    /// <summary>A controller, a page, a hub or a gRPC service.</summary>
    private static bool HasHandlers(ITypeSymbol type) =>
        type.Name.EndsWith("Controller", StringComparison.OrdinalIgnoreCase)
        || Is(type, "Microsoft.AspNetCore.Mvc.RazorPages.PageBase")
        || Is(type, "Microsoft.AspNetCore.SignalR.Hub")
        || type.SelfAndBases()
            .Any(one =>
                Has(one, "ControllerAttribute")
                || Has(one, "PageModelAttribute")
                || Has(one, "BindServiceMethodAttribute")
            );

    private static bool CanBeHandler(IMethodSymbol method) =>
        method is { DeclaredAccessibility: Accessibility.Public, IsStatic: false }
        && !Has(method, "NonActionAttribute")
        && !Has(method, "NonHandlerAttribute");

    /// <summary>
    /// Whether another project may map it, or derive a controller from it. With GraphQL, it is more likely a resolver.
    /// </summary>
    private static bool MayBeMappedElsewhere(Compilation compilation) =>
        compilation.Options.OutputKind == OutputKind.DynamicallyLinkedLibrary
        && !compilation.ReferencedAssemblyNames.Any(assembly =>
            assembly.Name.Split('.')[0] is "HotChocolate" or "GraphQL"
        );

    /// <summary>Null where the guard runs, or may.</summary>
    private string? RemedyFor(ISymbol target, Compilation compilation)
    {
        var method = target as IMethodSymbol;
        var type = target as INamedTypeSymbol ?? target.ContainingType;
        if (
            type is null
            || _delegates.ContainsKey(target)
            || method?.MethodKind is MethodKind.LambdaMethod or MethodKind.LocalFunction
        )
        {
            return null;
        }

        if (Is(type, "FastEndpoints.BaseEndpoint"))
        {
            var configures = type.SelfAndBases()
                .Any(one => one.GetMembers("Configure").Any(member => member.IsOverride));
            return configures || method is not null ? Configure : null;
        }

        if (type.AllInterfaces.Any(one => one.DottedName() == "Microsoft.AspNetCore.Components.IComponent"))
        {
            return method is null && Family(type, compilation).Any(one => Has(one, "RouteAttribute")) ? null : Demand;
        }

        if (Family(type, compilation).Any(HasHandlers))
        {
            return method is null || CanBeHandler(method) ? null : Demand;
        }

        return MayBeMappedElsewhere(compilation) ? null : Demand;
    }

    /// <summary>A class, and those of the project that inherit its attributes.</summary>
    private static IEnumerable<INamedTypeSymbol> Family(INamedTypeSymbol type, Compilation compilation) =>
        compilation
            .Assembly.GlobalNamespace.NameableTypes()
            .Where(other =>
                other.SelfAndBases().Any(one => SymbolEqualityComparer.Default.Equals(one.OriginalDefinition, type))
            )
            .Prepend(type);
}
