using System.Numerics;

namespace Charter.Analysis.Logic;

/// <summary>A value as the reasoner sees it. One instance stands for one value.</summary>
/// <param name="id">Orders terms.</param>
/// <param name="key">What tells it from other terms of the same owner.</param>
/// <param name="level">How many quantifiers it lies within.</param>
/// <param name="present">The formula for "is not missing".</param>
internal sealed class Term(int id, object key, int level, int present)
{
    public int Id { get; } = id;

    public object Key { get; } = key;

    public int Level { get; } = level;

    public int Present { get; } = present;
}

/// <summary>Left minus right is at most, or exactly, the offset. It says nothing about missing values.</summary>
internal sealed record Difference(Term Left, Term Right, BigInteger Offset, bool IsExact);

/// <summary>Some element of the source satisfies the body.</summary>
internal sealed record Some(Term Source, int Body);

/// <summary>The user was given a role. Null stands for having no role at all.</summary>
internal sealed record OwnRole(string? Name);
