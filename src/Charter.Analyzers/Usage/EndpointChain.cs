using Charter.Analyzers.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Charter.Analyzers.Usage;

/// <summary>
/// Follows the calls that build a minimal API's endpoint, from its outermost group to its last convention.
/// </summary>
internal static class EndpointChain
{
    public static bool AddsFilter(IInvocationOperation call) =>
        call.TargetMethod is { IsExtensionMethod: true, Name: "AddEndpointFilter" or "AddEndpointFilterFactory" };

    public static bool IsLink(IInvocationOperation call) =>
        call.TargetMethod.IsExtensionMethod
        && call.Type is { } type
        && type.AllInterfaces.Prepend(type).Any(candidate => candidate.Name == "IEndpointConventionBuilder");

    public static List<IInvocationOperation> EndingIn(IInvocationOperation end)
    {
        List<IInvocationOperation> chain = [];
        for (
            var call = end;
            call is { TargetMethod.IsExtensionMethod: true } && !chain.Contains(call);
            call = Before(call)
        )
        {
            chain.Insert(0, call);
        }

        return chain;
    }

    // A group is usually kept in a local variable.
    private static IInvocationOperation? Before(IInvocationOperation call) =>
        call.Arguments.FirstOrDefault()?.Value.Unconverted() switch
        {
            IInvocationOperation earlier => earlier,
            ILocalReferenceOperation { Local: var local } => Root(call)
                .Descendants()
                .OfType<IVariableDeclaratorOperation>()
                .FirstOrDefault(declarator => SymbolEqualityComparer.Default.Equals(declarator.Symbol, local))
                ?.Initializer?.Value.Unconverted() as IInvocationOperation,
            _ => null,
        };

    private static IOperation Root(IOperation operation) => operation.Parent is { } parent ? Root(parent) : operation;
}
