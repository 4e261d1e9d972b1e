using Charter.Analyzers.Policies;
using Charter.Analyzers.Symbols;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Charter.Analyzers.Constants;

/// <summary>
/// Generates <c>Privileges</c> and <c>Roles</c>, with a constant for each name in the project's policy files.
/// </summary>
[Generator(LanguageNames.CSharp)]
public sealed class ConstantsGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var files = context
            .AdditionalTextsProvider.Where(PolicyFiles.IsPolicy)
            .Select((file, cancellation) => PolicyFiles.Read(file, new DiagnosticBag(), cancellation))
            .Collect();
        var placement = context
            .CompilationProvider.Combine(context.AnalyzerConfigOptionsProvider)
            .Combine(files.Select((all, _) => all.IsEmpty))
            .Select(
                (input, cancellation) =>
                {
                    var ((compilation, settings), hasNoFiles) = input;
                    var space = ConstantsWriter.Namespace(
                        settings.Property("CharterConstantsNamespace")
                            ?? settings.Property("RootNamespace")
                            ?? compilation.AssemblyName
                            ?? ""
                    );
                    return hasNoFiles || settings.Flag("CharterGenerateConstants") == false
                        ? null
                        : new Placement(
                            space,
                            FreeName("Privileges", space, compilation, cancellation),
                            FreeName("Roles", space, compilation, cancellation)
                        );
                }
            );
        context.RegisterSourceOutput(files.Combine(placement), (output, input) =>
        {
            if (input.Right is { } place)
            {
                var policy = PolicyFiles.ParseDeclarations(
                    input.Left.OfType<SourceFile>().OrderBy(file => file.Path, StringComparer.Ordinal)
                );
                output.AddSource(
                    "Privileges.g.cs",
                    ConstantsWriter.Write(place.Namespace, place.Privileges, "privilege", PrivilegesOf(policy))
                );
                output.AddSource(
                    "Roles.g.cs",
                    ConstantsWriter.Write(place.Namespace, place.Roles, "role", RolesOf(policy))
                );
            }
        });
    }

    private static IEnumerable<(string, string?)> PrivilegesOf(PolicySyntax policy) =>
        new[] { Names.Create, Names.Read, Names.Update, Names.Delete }
            .Concat(
                policy
                    .Privileges.SelectMany(privilege => privilege.Names.Concat(privilege.Includes))
                    .Select(name => name.Text)
            )
            .Concat(policy.Rules.SelectMany(rule => rule.Grants ?? []).Select(grant => grant.Privilege.Text))
            .GroupBy(Names.Key)
            .Select(spellings => (spellings.First(), (string?)null));

    private static IEnumerable<(string, string?)> RolesOf(PolicySyntax policy) =>
        policy
            .Roles.GroupBy(role => role.Name.Text, Names.Roles)
            .Select(blocks =>
                (
                    blocks.Key,
                    blocks.Select(role => role.Description ?? role.Title).LastOrDefault(text => text is not null)
                )
            );

    /// <summary>
    /// Many apps have a class named Roles already, which a generated one must neither clash with nor hide.
    /// </summary>
    private static string FreeName(string name, string space, Compilation compilation, CancellationToken cancellation)
    {
        bool IsOurs(ISymbol symbol) => symbol.DottedName() == $"{space.Replace("@", "")}.{name}".TrimStart('.');
        bool IsPartOfOurs(ISymbol type) =>
            IsOurs(type)
            && type.DeclaringSyntaxReferences.All(part =>
                part.GetSyntax(cancellation) is ClassDeclarationSyntax declaration
                && declaration.Modifiers.Any(SyntaxKind.PartialKeyword)
                && declaration.Modifiers.Any(SyntaxKind.StaticKeyword)
            );

        var isTaken = compilation
            .GetSymbolsWithName(name, SymbolFilter.Namespace | SymbolFilter.Type, cancellation)
            .Any(symbol =>
                symbol is INamespaceSymbol ? IsOurs(symbol) : symbol.ContainingType is null && !IsPartOfOurs(symbol)
            );
        return
            isTaken
            || compilation
                .SourceModule.ReferencedAssemblySymbols.Where(library =>
                    RoslynTypeSystem.IsSibling(compilation, library) && library.TypeNames.Contains(name)
                )
                .Any(library =>
                    library
                        .GlobalNamespace.NameableTypes()
                        .Any(type => type.Name == name && type.DeclaredAccessibility == Accessibility.Public)
                )
            ? "Charter" + name
            : name;
    }

    private sealed record Placement(string Namespace, string Privileges, string Roles);
}
