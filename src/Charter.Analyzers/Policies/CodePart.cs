using Charter.Analyzers.Symbols;
using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Microsoft.CodeAnalysis;
using Location = Charter.Language.Text.Location;

namespace Charter.Analyzers.Policies;

/// <summary>
/// The part of a policy that is in C#: the names that are written out, and the kinds of name of which there may be
/// more.
/// </summary>
internal sealed class CodePart
{
    private static readonly Location Nowhere = Location.StartOf("");

    private readonly List<Addition> _known;
    private readonly HashSet<Part> _open;
    private readonly bool _startsPolicy;

    public CodePart(BuilderCalls calls, IEnumerable<string> files, bool isPartial)
    {
        static string FileName(string path) => path.Substring(path.LastIndexOfAny(['/', '\\']) + 1);
        var fileNames = new HashSet<string>(files.Select(FileName), StringComparer.OrdinalIgnoreCase);
        var additions = calls.Additions.ToLookup(addition =>
            addition.Name is not null && (addition.Part != Part.File || fileNames.Contains(FileName(addition.Name)))
        );

        // Sorted, since the compiler visits code in no fixed order.
        _known = [.. additions[true].Distinct().OrderBy(addition => addition.Name, StringComparer.Ordinal)];
        _open = [.. additions[false].Select(addition => addition.Part), .. isPartial ? new[] { Part.File } : []];
        _startsPolicy = calls.Users.Count > 0;
    }

    public IReadOnlyList<ITypeSymbol> Types =>
        [
            .. _known
                .SelectMany(addition => new[] { addition.Type, addition.Parameter })
                .OfType<ITypeSymbol>()
                .Distinct<ITypeSymbol>(SymbolEqualityComparer.Default),
        ];

    /// <summary>Whether the running app may add names of this kind that cannot be seen here.</summary>
    public bool IsOpen(Part part) => _open.Contains(part) || _open.Contains(Part.Text) || _open.Contains(Part.File);

    /// <summary>The names as declarations. What their conditions say plays no part in checking the files.</summary>
    public PolicySyntax ToSyntax(RoslynTypeSystem types)
    {
        var syntax = PolicyFiles.ParseDeclarations(
            _known.Where(addition => addition.Part == Part.Text).Select(text => new SourceFile("", text.Name!))
        );
        NameSyntax NameOf(ITypeSymbol type) => new(type.Name, Nowhere, types.Of(type));

        foreach (var addition in _known.Where(addition => addition.Name!.Length > 0))
        {
            var name = new NameSyntax(addition.Name!, Nowhere);
            List<NameSyntax>? on = addition.Type is { } type ? [NameOf(type)] : null;
            switch (addition.Part)
            {
                case Part.Role:
                    syntax.Roles.Add(new RoleSyntax(name));
                    break;
                case Part.Privilege:
                    syntax.Privileges.Add(new PrivilegeSyntax([name], [], []));
                    break;
                case Part.Relation:
                    var body = new HostConditionSyntax(Condition.False, Nowhere);
                    TypedNameSyntax[] parameters = addition.Parameter is { } parameter
                        ? [new(name with { Text = "argument" }, NameOf(parameter))]
                        : [];
                    syntax.Relations.Add(new RelationSyntax(name, on, body, Nowhere) { Parameters = parameters });
                    break;
                case Part.Input:
                    syntax.Inputs.Add(new TypedNameSyntax(name, on![0]));
                    break;
                case Part.ContextOverClass:
                    syntax.Contexts.Add(name);
                    syntax.ContextClasses.Add(new TypedNameSyntax(name, on![0]));
                    break;
                case Part.Context:
                    (on is null ? syntax.Contexts : syntax.Resources).AddRange(on ?? [name]);
                    break;
            }
        }

        return syntax;
    }

    /// <summary>Whether what the running app adds could remove the cause of a diagnostic.</summary>
    public bool MayResolve(PolicyDiagnostic diagnostic) =>
        diagnostic.Code switch
        {
            Codes.UnknownRole => IsOpen(Part.Role),
            Codes.UnknownPrivilege => IsOpen(Part.Privilege),
            Codes.Misplaced => (IsOpen(Part.Privilege) || _known.Exists(addition => addition.Part == Part.Privilege))
                && TextBefore(diagnostic.Location).EndsWith("then", StringComparison.Ordinal),
            Codes.UnknownType => IsOpen(Part.Context) || IsOpen(Part.ContextOverClass) || IsOpen(Part.Type),
            Codes.AmbiguousType => IsOpen(Part.Type),
            Codes.UnknownRelation => IsOpen(Part.Relation),
            Codes.MissingRelationBody => IsOpen(Part.Relation) || !_startsPolicy,

            // By convention relations and inputs start with a small letter and members with a capital, so a renamed
            // property is still caught.
            Codes.UnknownMember or Codes.NoRecord => (IsOpen(Part.Relation) || IsOpen(Part.Input))
                && diagnostic.Location.Excerpt is [var first, ..]
                && !char.IsUpper(first)
                && !TextBefore(diagnostic.Location).EndsWith(".", StringComparison.Ordinal),
            _ => false,
        };

    private static string TextBefore(Location location) =>
        location.File.Text.Substring(Math.Max(0, location.Start - 80), Math.Min(80, location.Start)).TrimEnd();
}
