using System.Collections.Immutable;
using Charter.Analyzers.Policies;
using Charter.Analyzers.Usage;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Charter.Analyzers;

/// <summary>Checks a project's policy files against its types, and its checks and guards against the policy.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CharterAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = Descriptors.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        // Razor views are generated code.
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics
        );
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(Start);
        context.RegisterCompilationAction(UnguardedLibraries.Analyze);
    }

    // C# anywhere in the project may add to the policy, so nothing can be reported before all of it has been seen.
    private static void Start(CompilationStartAnalysisContext context)
    {
        var calls = new BuilderCalls();
        var privileges = new LiteralPrivileges();
        var guards = new SuppliedGuards();
        context.RegisterOperationAction(
            each => calls.Note(each.Operation, each.Compilation.Assembly),
            OperationKind.Invocation,
            OperationKind.MethodReference
        );
        context.RegisterOperationAction(
            each => privileges.Note(each.Operation),
            OperationKind.Argument,
            OperationKind.SimpleAssignment
        );
        context.RegisterOperationAction(
            each => guards.Note(each.Operation, each.ContainingSymbol),
            OperationKind.Invocation,
            OperationKind.Attribute
        );
        var attributes = new GuardAttributes();
        context.RegisterOperationAction(
            each => attributes.Note(each.Operation, each.ContainingSymbol),
            OperationKind.Attribute,
            OperationKind.MethodReference
        );
        context.RegisterSyntaxNodeAction(
            each => privileges.NoteOnLambda((AttributeSyntax)each.Node, each.SemanticModel),
            SyntaxKind.Attribute
        );
        context.RegisterCompilationEndAction(end =>
        {
            var policy = ProjectPolicy.Bind(end.Compilation, end.Options, calls, end.CancellationToken);
            var diagnostics = policy
                .Diagnostics.Select(Descriptors.ToCompiler)
                .Concat(privileges.NotAmong(policy.Privileges))
                .Concat(guards.TooEarly())
                .Concat(attributes.NotEnforced(end.Compilation));
            foreach (var diagnostic in diagnostics)
            {
                end.ReportDiagnostic(diagnostic);
            }
        });
    }
}
