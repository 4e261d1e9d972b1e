using Charter.Language.Conditions;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Model;

/// <summary>A named condition on one resource.</summary>
internal sealed class Relation(string name, TypeSymbol resource, Location location, bool isFromStar)
{
    public string Name { get; } = name;

    public TypeSymbol Resource { get; } = resource;

    public Location Location { get; } = location;

    /// <summary>
    /// True when it was declared for every resource, and so gives way to a resource's own relation of that name.
    /// </summary>
    public bool IsFromStar { get; } = isFromStar;

    /// <summary>The types of its parameters, which are the variables from 1 up in <see cref="Body"/>.</summary>
    public IReadOnlyList<TypeSymbol> Parameters { get; init; } = [];

    /// <summary>
    /// A condition over <see cref="Variable"/> 0. Null when it is supplied in C# and the policy is read without that
    /// code.
    /// </summary>
    public Condition? Body { get; set; }
}
