using System.Collections.Concurrent;
using Charter.Analyzers.Symbols;
using Charter.Language.Syntax;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;
using Location = Charter.Language.Text.Location;

namespace Charter.Analyzers.Policies;

/// <summary>The kinds of thing that C# can add to a policy.</summary>
internal enum Part
{
    Role,
    Privilege,
    Relation,
    Context,
    ContextOverClass,
    Input,
    Type,
    Text,
    File,
}

/// <summary>
/// Something that C# adds to a policy. <paramref name="Name"/> is null when only the running app knows it.
/// </summary>
internal sealed record Addition(Part Part, string? Name, ITypeSymbol? Type = null, ITypeSymbol? Parameter = null);

/// <summary>
/// Notes what a project's code tells the policy builder, so that its files are not blamed for what C# supplies.
/// </summary>
internal sealed class BuilderCalls
{
    private readonly ConcurrentQueue<Addition> _additions = [];
    private readonly ConcurrentQueue<ITypeSymbol> _users = [];
    private readonly ConcurrentQueue<IAssemblySymbol> _assemblies = [];
    private readonly ConcurrentQueue<EditionSyntax> _editions = [];

    public IEnumerable<Addition> Additions => _additions;

    /// <summary>The user types of the policies that the project starts.</summary>
    public IReadOnlyList<ITypeSymbol> Users => [.. _users.Distinct<ITypeSymbol>(SymbolEqualityComparer.Default)];

    public IEnumerable<IAssemblySymbol> Assemblies => _assemblies;

    /// <summary>
    /// The edition that C# sets. Null when it sets none, or several, which then belong to several policies.
    /// </summary>
    public EditionSyntax? Edition =>
        _editions.Select(edition => edition.Number).Distinct().Count() == 1
            ? _editions.OrderBy(edition => edition.Location.ToString(), StringComparer.Ordinal).First()
            : null;

    public static bool IsBuilder(ITypeSymbol? type) =>
        type.IsCharters() && type!.Name is "PolicyBuilder" or "RoleBuilder" or "CharterBuilder";

    public void Note(IOperation operation, IAssemblySymbol project)
    {
        var method = (operation as IInvocationOperation)?.TargetMethod ?? ((IMethodReferenceOperation)operation).Method;
        if (method.IsCharters())
        {
            if (operation is IInvocationOperation call && IsBuilder(method.ReturnType))
            {
                NoteCall(call, project);
            }
        }
        else if (
            !SymbolEqualityComparer.Default.Equals(method.ContainingAssembly, project)
            && (IsBuilder(method.ReturnType) || method.Parameters.Any(parameter => IsBuilder(parameter.Type)))
        )
        {
            // Code that cannot be seen from here may add anything.
            _additions.Enqueue(new Addition(Part.Text, null));
        }
    }

    private static Part? PartOf(IMethodSymbol method, string parameter) =>
        (method.Name, parameter) switch
        {
            ("Role", "name") => Part.Role,
            ("Context", "name") => method.IsGenericMethod ? Part.ContextOverClass : Part.Context,
            ("Input", "name") => Part.Input,
            ("Privilege", "name" or "includes") or ("Allow" or "AllowOn", "privilege") => Part.Privilege,
            ("Relation" or "UserRelation" or "RelationAs" or "RelationAsAny" or "CodeRelation", "name") =>
                Part.Relation,
            ("AddTypes", "types") or ("AddTypesFrom", "assembly") => Part.Type,
            ("AddText", "source") => Part.Text,
            ("AddFile", "path") or ("AddCharter", "policyFile") => Part.File,
            _ => null,
        };

    private void NoteCall(IInvocationOperation call, IAssemblySymbol project)
    {
        var method = call.TargetMethod;
        var resource =
            IsBuilder(method.ContainingType)
            && method.TypeArguments is [INamedTypeSymbol { SpecialType: not SpecialType.System_Object } named, ..]
                ? named
                : null;
        if (resource is not null && method.Name != "Input")
        {
            _additions.Enqueue(new Addition(Part.Context, resource.Name, resource));
        }

        if (
            method.Name is "For" or "AddCharter"
            && method.ReturnType is INamedTypeSymbol { TypeArguments: [INamedTypeSymbol user] }
        )
        {
            _users.Enqueue(user);
        }

        if (method.Name == "AddCharter")
        {
            _assemblies.Enqueue(project);
        }

        if (method.Name == "Edition")
        {
            NoteEdition(call);
        }

        var parameter = method is { Name: "Relation", TypeArguments: [_, var second] } ? second : null;
        foreach (var argument in call.Arguments)
        {
            if (PartOf(method, argument.Parameter?.Name ?? "") is { } part)
            {
                foreach (var item in argument.Value.Items().Where(item => !item.IsNull()))
                {
                    NoteItem(part, item, resource, parameter);
                }
            }
        }
    }

    private void NoteEdition(IInvocationOperation call)
    {
        var argument = call.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == "edition");
        if (argument?.Value.ConstantValue.Value is int number)
        {
            var place = argument.Syntax.GetLocation().GetLineSpan();
            var location = Location.Elsewhere(place.Path, place.StartLinePosition.Line + 1, $"edition {number}");
            _editions.Enqueue(new EditionSyntax(number, location));
        }
    }

    private void NoteItem(Part part, IOperation item, ITypeSymbol? resource, ITypeSymbol? parameter)
    {
        switch (part, item)
        {
            case (Part.Type, ITypeOfOperation { TypeOperand: INamedTypeSymbol type }):
                _additions.Enqueue(new Addition(part, type.Name, type));
                break;
            case (
                Part.Type,
                IPropertyReferenceOperation
                {
                    Instance: ITypeOfOperation { TypeOperand.ContainingAssembly: { } assembly }
                }
            ):
                _assemblies.Enqueue(assembly);
                break;
            case (Part.File, _):
                // The last literal of Path.Combine(folder, "app.charter") names the file.
                _additions.Enqueue(
                    new Addition(
                        part,
                        item.ConstantText()
                            ?? item.Descendants()
                                .Select(SymbolExtensions.ConstantText)
                                .LastOrDefault(text => text is not null)
                    )
                );
                break;
            case (Part.Input or Part.ContextOverClass, _) when resource is null:
                // Its type is a type parameter.
                _additions.Enqueue(new Addition(part, null));
                break;
            default:
                _additions.Enqueue(new Addition(part, item.ConstantText(), resource, parameter));
                break;
        }
    }
}
