using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Decides which type a name means: one that the app registered, else one in a <c>using</c>, else one of the app's own.
/// </summary>
internal sealed class TypeLookup(ITypeSystem? types, IEnumerable<NameSyntax> usings, BindingBudget budget)
{
    // Asking each referenced assembly for a name is slow.
    private const int CostOfUsing = 100;

    private readonly List<string> _usings = [.. usings.Select(name => name.Text).Distinct()];
    private readonly Dictionary<string, List<TypeSymbol>> _found = [];
    private readonly Dictionary<string, TypeSymbol> _byNameOnly = [];

    public bool HasTypes => types is not null;

    public IEnumerable<string> TypeNames => types?.TypeNames ?? [];

    /// <summary>
    /// The type, or null when there is none. An ambiguous name is reported and gives the unknown type.
    /// </summary>
    public TypeSymbol? Find(NameSyntax name, DiagnosticBag diagnostics)
    {
        if (name.Type is not null || types is null)
        {
            return name.Type ?? ByNameOnly(name.Text);
        }

        if (!_found.TryGetValue(name.Text, out var candidates))
        {
            budget.Spend((long)_usings.Count * CostOfUsing);
            candidates = Candidates(types, name.Text);
            _found[name.Text] = candidates;
        }

        if (candidates.Count <= 1)
        {
            return candidates.FirstOrDefault();
        }

        var names = candidates.Select(type => type.FullName).OrderBy(full => full, StringComparer.Ordinal).ToList();
        diagnostics.Error(
            Codes.AmbiguousType,
            name.Location,
            $"'{name.Text}' could be {string.Join(" or ", names)}.",
            $"Write the full name, such as '{names[0]}', or choose the namespace with 'using'."
        );
        return BuiltInTypes.Unknown;
    }

    public void ReportUnknown(NameSyntax name, DiagnosticBag diagnostics) =>
        diagnostics.Error(
            Codes.UnknownType,
            name.Location,
            $"There is no type named '{name.Text}'.",
            diagnostics.Suggest(name.Text, TypeNames, "Add a 'using' for its namespace.")
        );

    private TypeSymbol ByNameOnly(string name) =>
        _byNameOnly.GetOrAdd(name, () => new NamedType(name, TypeKind.Unknown));

    private List<TypeSymbol> Candidates(ITypeSystem system, string name)
    {
        bool Matches(TypeSymbol type) =>
            type.FullName == name || type.FullName.EndsWith("." + name, StringComparison.Ordinal);
        Func<IEnumerable<TypeSymbol?>>[] places =
        [
            () => system.Registered.Where(Matches),
            () => budget.Remains ? _usings.Select(space => system.Find(space + "." + name)) : [],
            () => system.Named(name.Substring(name.LastIndexOf('.') + 1)).Where(Matches),
            () => [system.Find(name)],
        ];
        return places
            .Select(place => place().OfType<TypeSymbol>().Distinct().ToList())
            .FirstOrDefault(found => found.Count > 0)
            ?? [];
    }
}
