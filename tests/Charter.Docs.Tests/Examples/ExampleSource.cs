using Charter.Docs.Tests.Pages;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Charter.Docs.Tests.Examples;

/// <summary>Makes a C# file of an example, which may mix usings, statements, members and types.</summary>
internal static class ExampleSource
{
    public const string ClassName = "ThisExample";
    public const string MethodName = "RunThisExample";

    /// <summary>What a new web project has, and the namespaces that the pages leave out.</summary>
    public static string Usings { get; } =
        string.Concat(
            new[]
            {
                "System",
                "System.Collections.Generic",
                "System.IO",
                "System.Linq",
                "System.Net",
                "System.Net.Http",
                "System.Security.Claims",
                "System.Threading",
                "System.Threading.Tasks",
                "Microsoft.AspNetCore.Authorization",
                "Microsoft.AspNetCore.Builder",
                "Microsoft.AspNetCore.Http",
                "Microsoft.AspNetCore.Identity",
                "Microsoft.AspNetCore.Mvc",
                "Microsoft.AspNetCore.Mvc.RazorPages",
                "Microsoft.AspNetCore.Mvc.Testing",
                "Microsoft.EntityFrameworkCore",
                "Microsoft.Extensions.DependencyInjection",
                "Microsoft.Extensions.Hosting",
                "Microsoft.Extensions.Logging",
                "Xunit",
                "Charter",
                "Charter.Testing",
                "Charter.Docs.Tests.Assumed",
            }.Select(name => $"global using {name};\n")
        );

    public static SyntaxTree Wrap(Example example, string @namespace)
    {
        var unit = SyntaxFactory.ParseCompilationUnit(example.Text);
        var parts = unit.Members.ToLookup(PlaceOf);

        int LineOf(SyntaxNode node) => example.Line + example.Text.AsSpan(0, node.FullSpan.Start).Count('\n');

        string Placed(IEnumerable<SyntaxNode> nodes) =>
            string.Concat(nodes.Select(node => $"\n#line {LineOf(node)} \"{example.Page}\"\n{node.ToFullString()}"));

        return CSharpSyntaxTree.ParseText(
            $$"""
            namespace {{@namespace}};
            {{Placed([.. unit.Externs, .. unit.Usings, .. unit.AttributeLists])}}
            {{Placed(parts[Place.Namespace])}}
            public class {{ClassName}} : Variables
            {
                {{Placed(parts[Place.Class])}}
                public async Task {{MethodName}}()
                {
                    {{Placed(parts[Place.Method])}}
                    {{unit.EndOfFileToken.ToFullString()}}
                }
            }
            """
        );
    }

    private static Place PlaceOf(MemberDeclarationSyntax member) =>
        member switch
        {
            BaseTypeDeclarationSyntax or DelegateDeclarationSyntax => Place.Namespace,
            GlobalStatementSyntax { Statement: LocalFunctionStatementSyntax function }
                when function.Modifiers.Any(modifier => SyntaxFacts.IsAccessibilityModifier(modifier.Kind())) =>
                Place.Class,
            GlobalStatementSyntax => Place.Method,
            _ => Place.Class,
        };

    private enum Place
    {
        Namespace,
        Class,
        Method,
    }
}
