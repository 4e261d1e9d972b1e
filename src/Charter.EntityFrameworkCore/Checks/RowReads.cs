using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Checks;

/// <summary>The members of one row that a condition reads.</summary>
internal sealed class RowReads
{
    private readonly HashSet<IPropertyBase> _members = [];

    public RowReads(Condition condition, int index, ModelMap map)
    {
        HashSet<int> indices = [index];
        bool IsRow(Node node) =>
            node is Variable variable
                ? indices.Contains(variable.Index)
                : node is ConvertValue cast && IsRow(cast.Operand);

        foreach (var node in condition.Descendants())
        {
            // A recursion that starts at the row may ask any of its goals of it.
            if (node is Recursion recursion && IsRow(recursion.Subject))
            {
                indices.Add(recursion.Rows[0].Index);
            }

            var property = node is MemberValue member && IsRow(member.Target) ? map.PropertyOf(member) : null;
            if (property is not null)
            {
                _members.Add(property);
            }

            if (property is INavigation { IsOnDependent: true } reference)
            {
                _members.UnionWith(reference.ForeignKey.Properties);
            }

            // Code and computed members may read anything.
            ReadsAll |= property is null && node is MemberValue or HostValue or Comparison && node.Children.Any(IsRow);
        }

        ReadsComputed = _members.OfType<IProperty>().Any(GeneratedValues.IsComputed);
    }

    public bool ReadsAll { get; }

    /// <summary>Whether it reads a column that the database computes from the others.</summary>
    public bool ReadsComputed { get; }

    public IReadOnlySet<IPropertyBase> Members => _members;

    /// <summary>The condition of a change, asked of the stored row alone.</summary>
    public static Condition OverStoredRow(Condition condition) =>
        condition.Replace(value => value is Variable { Index: 1 } row ? new Variable(0, row.Type) : null);

    public bool Overlaps(HashSet<IPropertyBase> written)
    {
        foreach (var member in _members)
        {
            if (written.Contains(member))
            {
                return true;
            }
        }

        return false;
    }

    public bool Overlaps(string[] names) =>
        ReadsAll || ReadsComputed || _members.Any(member => names.Contains(member.Name));
}
