using Charter.Language.Text;

namespace Charter.Language.Model;

/// <summary>A role, merged from all blocks of its name.</summary>
internal sealed class Role(int index, string name, Location? location)
{
    public int Index { get; } = index;

    public string Name { get; } = name;

    /// <summary>Null for <c>anyone</c> and the default role when the policy has no block for them.</summary>
    public Location? Location { get; } = location;

    public string? Title { get; set; }

    public string? Description { get; set; }

    public List<Role> Includes { get; } = [];

    public override string ToString() => Name;
}
