using System.Collections.Concurrent;
using Charter.Analyzers.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Charter.Analyzers.Usage;

/// <summary>
/// Finds guards with <c>Supplied = true</c> whose endpoint calls <c>SupplyRecord</c> only after they have run.
/// </summary>
internal sealed class SuppliedGuards
{
    private readonly ConcurrentQueue<Supply> _supplies = [];
    private readonly ConcurrentQueue<(IObjectCreationOperation Guard, ISymbol Target)> _attributes = [];
    private readonly ConcurrentQueue<IInvocationOperation> _chainEnds = [];

    public void Note(IOperation operation, ISymbol container)
    {
        switch (operation)
        {
            case IInvocationOperation { TargetMethod: { Name: "SupplyRecord" } method } call when method.IsCharters():
                _supplies.Enqueue(new Supply(call, container));
                break;
            case IInvocationOperation
            {
                Parent: not IArgumentOperation
                {
                    Parameter.Ordinal: 0,
                    Parent: IInvocationOperation { TargetMethod.IsExtensionMethod: true }
                }
            } call when EndpointChain.IsLink(call):
                _chainEnds.Enqueue(call);
                break;
            case IAttributeOperation { Operation: IObjectCreationOperation guard } when IsSupplied(guard):
                _attributes.Enqueue((guard, container));
                break;
        }
    }

    public IEnumerable<Diagnostic> TooEarly() =>
        _supplies.IsEmpty
            ? []
            : _attributes
                .Select(each => OnHandler(each.Guard, each.Target))
                .Concat(_chainEnds.Select(InChain))
                .OfType<Diagnostic>()
                .GroupBy(diagnostic => diagnostic.Location)
                .Select(same => same.First());

    private static bool IsSupplied(IObjectCreationOperation guard) =>
        guard.Initializer?.Initializers.Any(setter =>
            setter
                is ISimpleAssignmentOperation
                {
                    Target: IPropertyReferenceOperation { Property.Name: "Supplied" } target,
                    Value.ConstantValue.Value: true
                }
            && target.Property.IsCharters()
        ) == true;

    private static Diagnostic Warn(IObjectCreationOperation guard, string supplier, string remedy) =>
        Diagnostic.Create(
            Descriptors.GuardBeforeSupplier,
            guard.Syntax.GetLocation(),
            $"This guard runs before {supplier} supplies its record. {remedy}"
        );

    /// <summary>
    /// On a controller or a page, a guard runs after the first half of every filter, and before the handler.
    /// </summary>
    private Diagnostic? OnHandler(IObjectCreationOperation guard, ISymbol target)
    {
        var owners = (target as ITypeSymbol ?? target.ContainingType)?.SelfAndBases().ToList() ?? [];
        var attributes = owners
            .Append(target)
            .SelectMany(symbol => symbol.GetAttributes())
            .Concat(target is ITypeSymbol type ? type.GetMembers().SelectMany(member => member.GetAttributes()) : []);
        var filters = attributes
            .SelectMany(attribute =>
                attribute
                    .ConstructorArguments.Where(argument => argument.Kind == TypedConstantKind.Type)
                    .Select(argument => argument.Value)
                    .Concat(attribute.AttributeClass?.TypeArguments ?? [])
                    .Append(attribute.AttributeClass)
            )
            .OfType<ITypeSymbol>()
            .Concat(owners)
            .ToList();
        var supplies = _supplies.Where(supply => supply.Serves(guard) && filters.Exists(supply.IsIn)).ToList();
        var late = supplies
            .Where(supply =>
                supply.IsAfterHandlerStarts || SymbolEqualityComparer.Default.Equals(supply.Method, target)
            )
            .ToList();
        return late.Count > 0 && late.Count == supplies.Count
            ? Warn(
                guard,
                $"{late[0].Method.ContainingType.Name}.{late[0].Method.Name}",
                "Call SupplyRecord in a filter, before the handler runs."
            )
            : null;
    }

    /// <summary>
    /// Endpoint filters run in the order in which they are added, and all guards run where the last of them stands.
    /// </summary>
    private Diagnostic? InChain(IInvocationOperation end)
    {
        var chain = EndpointChain.EndingIn(end);
        var last = chain.FindLastIndex(call => call.TargetMethod.IsCharters());
        var guards = chain
            .Where(call => call.TargetMethod.IsCharters())
            .Select(call => call.Arguments.Last().Value.Unconverted())
            .OfType<IObjectCreationOperation>();
        foreach (var guard in guards.Where(IsSupplied))
        {
            if (chain.FindIndex(call => _supplies.Any(supply => supply.Serves(guard) && supply.IsAddedBy(call))) > last)
            {
                return Warn(guard, "the endpoint filter that", "Add the filter first, and the guard after it.");
            }
        }

        return null;
    }
}
