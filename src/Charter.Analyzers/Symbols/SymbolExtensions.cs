using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Charter.Analyzers.Symbols;

internal static class SymbolExtensions
{
    /// <summary>Whether a symbol comes from one of Charter's packages.</summary>
    public static bool IsCharters(this ISymbol? symbol) =>
        (symbol as IAssemblySymbol ?? symbol?.ContainingAssembly)?.Name
            is "Charter"
                or "Charter.Language"
                or "Charter.AspNetCore"
                or "Charter.EntityFrameworkCore"
                or "Charter.Testing";

    public static IEnumerable<ITypeSymbol> SelfAndBases(this ITypeSymbol type)
    {
        for (var current = type; current is not null; current = current.BaseType)
        {
            yield return current;
        }
    }

    /// <summary>The name with its namespace and outer types.</summary>
    public static string DottedName(this ISymbol symbol) =>
        symbol.ContainingSymbol is ITypeSymbol or INamespaceSymbol { IsGlobalNamespace: false }
            ? $"{symbol.ContainingSymbol.DottedName()}.{symbol.Name}"
            : symbol.Name;

    /// <summary>All types below a namespace, nested ones included, that a policy could name.</summary>
    public static IEnumerable<INamedTypeSymbol> NameableTypes(this INamespaceOrTypeSymbol container) =>
        container
            .GetTypeMembers()
            .Where(type => type is { Arity: 0, CanBeReferencedByName: true, IsFileLocal: false })
            .SelectMany(type => type.NameableTypes().Prepend(type))
            .Concat((container as INamespaceSymbol)?.GetNamespaceMembers().SelectMany(NameableTypes) ?? []);

    public static IOperation Unconverted(this IOperation operation) =>
        operation is IConversionOperation conversion ? conversion.Operand.Unconverted() : operation;

    /// <summary>The items of a list that is written out, or else the value itself.</summary>
    public static IEnumerable<IOperation> Items(this IOperation value) =>
        value.Unconverted() switch
        {
            ICollectionExpressionOperation list => list.Elements.Select(Unconverted),
            IArrayCreationOperation { Initializer: { } array } => array.ElementValues.Select(Unconverted),
            var other => [other],
        };

    public static string? ConstantText(this IOperation operation) => operation.ConstantValue.Value as string;

    public static bool IsNull(this IOperation operation) =>
        operation.ConstantValue is { HasValue: true, Value: null } || operation is IDefaultValueOperation;
}
