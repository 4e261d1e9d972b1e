using Charter.Filters;
using Charter.Language.Conditions;

namespace Charter.EntityFrameworkCore.Queries;

internal enum GuardMode
{
    Acting,
    NobodyBound,
    Unchecked,
}

/// <summary>
/// All that decides the SQL of one query. It names no user, role or policy, so a reload that changes no rule compiles
/// nothing.
/// </summary>
internal readonly record struct QueryShape(GuardMode Mode, Condition?[] Filters)
{
    public bool Equals(QueryShape other) => Mode == other.Mode && Filters.AsSpan().SequenceEqual(other.Filters);

    public override int GetHashCode()
    {
        var hash = (int)Mode;
        foreach (var filter in Filters)
        {
            hash = HashCode.Combine(hash, filter);
        }

        return hash;
    }
}

/// <summary>
/// A query parameter, the slot that fills it, and the place of its filter in the <see cref="QueryShape"/>.
/// </summary>
internal readonly record struct SlotParameter(string Name, Slot Slot, int Filter);
