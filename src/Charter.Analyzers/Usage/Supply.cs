using Charter.Analyzers.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Charter.Analyzers.Usage;

/// <summary>A call of <c>SupplyRecord</c>, and the method that makes it.</summary>
internal sealed record Supply(IInvocationOperation Call, ISymbol Method)
{
    /// <summary>Whether it is in a part of an MVC filter that runs once the handler has.</summary>
    public bool IsAfterHandlerStarts =>
        Method.Name
            is "OnActionExecuted"
                or "OnPageHandlerExecuted"
                or "OnResourceExecuted"
                or "OnResultExecuting"
                or "OnResultExecuted"
                or "OnResultExecutionAsync"
        || (
            Method
                is IMethodSymbol
                {
                    Name: "OnActionExecutionAsync" or "OnPageHandlerExecutionAsync" or "OnResourceExecutionAsync",
                    Parameters: [_, var next]
                }
            && Follows(next.Name)
        );

    /// <summary>Whether the record is of the guard's type, as far as the guard names one.</summary>
    public bool Serves(IObjectCreationOperation guard)
    {
        if (guard.Type is not INamedTypeSymbol { TypeArguments: [var wanted] })
        {
            return true;
        }

        var given = Call.TargetMethod.TypeArguments[0];
        return given is ITypeParameterSymbol
            || given.SelfAndBases().Contains(wanted, SymbolEqualityComparer.Default)
            || wanted.SelfAndBases().Contains(given, SymbolEqualityComparer.Default);
    }

    public bool IsIn(ITypeSymbol type) =>
        type.SelfAndBases()
            .Any(owner => SymbolEqualityComparer.Default.Equals(owner.OriginalDefinition, Method.ContainingType));

    /// <summary>
    /// Whether a call adds an endpoint filter that holds this one: as a lambda, a method, an object or a type.
    /// </summary>
    public bool IsAddedBy(IInvocationOperation call) =>
        EndpointChain.AddsFilter(call)
        && (
            call.TargetMethod.TypeArguments.Any(IsIn)
            || call.Arguments.Last().Value.Unconverted() switch
            {
                IDelegateCreationOperation { Target: IAnonymousFunctionOperation lambda } => IsWithin(lambda.Syntax),
                IDelegateCreationOperation { Target: IMethodReferenceOperation group } =>
                    group.Method.DeclaringSyntaxReferences.Any(declaration => IsWithin(declaration.GetSyntax())),
                IObjectCreationOperation { Type: { } filter } => IsIn(filter),
                _ => false,
            }
        );

    private bool IsWithin(SyntaxNode code) => Call.Syntax.Ancestors().Contains(code);

    // Only a statement of an enclosing block is sure to have run: one inside an earlier `if` may be an early way out.
    private bool Follows(string next) =>
        Call
            .Syntax.Ancestors()
            .OfType<BlockSyntax>()
            .SelectMany(block => block.Statements)
            .Where(statement =>
                statement is ExpressionStatementSyntax or LocalDeclarationStatementSyntax
                && statement.Span.End <= Call.Syntax.SpanStart
            )
            .SelectMany(statement => statement.DescendantNodes().OfType<InvocationExpressionSyntax>())
            .Any(call => call.Expression is IdentifierNameSyntax name && name.Identifier.Text == next);
}
