using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Model;

/// <summary>One privilege includes another, on <paramref name="Resource"/> and its subtypes. Both are keys.</summary>
internal sealed record Inclusion(string Outer, string Inner, TypeSymbol Resource, Location Location);

/// <summary>The privileges of a policy and how they include each other.</summary>
internal sealed class PrivilegeHierarchy(IReadOnlyDictionary<string, string> names, IReadOnlyList<Inclusion> inclusions)
{
    private readonly ILookup<string, Inclusion> _byOuter = inclusions.ToLookup(i => i.Outer);
    private readonly ILookup<string, Inclusion> _byInner = inclusions.ToLookup(i => i.Inner);

    /// <summary>Each privilege's key with its first spelling.</summary>
    public IReadOnlyDictionary<string, string> Names { get; } = names;

    public IReadOnlyList<Inclusion> Inclusions { get; } = inclusions;

    /// <summary>The resources that have inclusions of their own.</summary>
    public IReadOnlyList<TypeSymbol> Scopes { get; } =
    [.. inclusions.Select(i => i.Resource).Where(r => r != BuiltInTypes.AnyResource).Distinct()];

    public IEnumerable<Inclusion> Below(string key, TypeSymbol type) => _byOuter[key].Where(i => type.IsA(i.Resource));

    /// <summary>The privileges whose allow covers <paramref name="key"/>: itself and those that include it.</summary>
    public HashSet<string> Allowing(string key, TypeSymbol type) =>
        Graph.Reach([key], k => _byInner[k].Where(i => type.IsA(i.Resource)).Select(i => i.Outer));

    /// <summary>The privileges whose deny covers <paramref name="key"/>: those, and all that it includes.</summary>
    public HashSet<string> Denying(string key, TypeSymbol type)
    {
        var keys = Allowing(key, type);
        keys.UnionWith(Graph.Reach([key], k => Below(k, type).Select(i => i.Inner)));
        return keys;
    }
}
