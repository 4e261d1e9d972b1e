using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>
/// The type of a record that is each of some resources and no other. With none, it is a type that the policy does not
/// name.
/// </summary>
internal sealed class SyntheticType(IEnumerable<TypeSymbol> resources) : TypeSymbol
{
    private readonly HashSet<TypeSymbol> _resources = [.. resources];

    public override string Name => "*";

    public override TypeKind Kind => TypeKind.Unknown;

    protected override bool Inherits(TypeSymbol other) => _resources.Any(resource => resource.IsA(other));
}
