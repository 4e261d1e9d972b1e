namespace Charter.Import.Drafting;

/// <summary>Something that Ruby can ask <c>include?</c>.</summary>
internal abstract record Collection
{
    public abstract Verdict Includes(Operand item, Variables variables);
}

/// <summary>An array that is written out.</summary>
internal sealed record ListedCollection(IReadOnlyList<Operand> Items) : Collection
{
    public override Verdict Includes(Operand item, Variables variables)
    {
        var listed = Items.Where(other => other.IsFixed).DistinctBy(other => other.Text).ToList();
        var together = listed.Count > 1;
        var found = Verdict.Or([
            .. together
                ? [Verdict.In(item, Operand.Fixed($"[{string.Join(", ", listed.Select(other => other.Text))}]"))]
                : Array.Empty<Verdict>(),
            .. Items.Where(other => !(together && other.IsFixed)).Select(other => Verdict.Equal(item, other)),
        ]);

        // Ruby builds the whole array first, and fails if it cannot get one item.
        var reachable = Clause.And(Items.Select(other => other.Reachable));
        return new(
            Items.Count > 1 ? Clause.And(reachable, found.Holds) : found.Holds,
            Clause.And(reachable, found.Fails)
        );
    }
}

internal sealed record RangeCollection(Operand Low, Operand High, bool IncludesHigh) : Collection
{
    public override Verdict Includes(Operand item, Variables variables)
    {
        var inside = Clause.And(
            Verdict.Order(item, ">=", Low).Holds,
            Verdict.Order(item, IncludesHigh ? "<=" : "<", High).Holds
        );
        return Verdict.Exact(inside).FailsOnlyIf(Clause.And(item.Reachable, Low.Exists, High.Exists));
    }
}

/// <summary>The collection at the end of a path, or one attribute of each of its elements.</summary>
internal sealed record PathCollection(Operand Path, string? Attribute = null) : Collection
{
    /// <summary>The collection that a method names: <c>tag_ids</c> is the <c>id</c> of each of the <c>tags</c>.</summary>
    public static PathCollection? Of(Operand owner, string method) =>
        method is [_, .., '_', 'i', 'd', 's']
            ? owner.Member(Inflection.Plural(method[..^4])) is { } records
                ? new(records, "id")
                : null
            : owner.Member(method) is { } path
                ? new(path)
                : null;

    public override Verdict Includes(Operand item, Variables variables)
    {
        if (Attribute is null && item.Nilness != Nilness.Always)
        {
            return Verdict.In(item, Path);
        }

        var variable = variables.For(Path.Text);
        var element = Path.Element(variable);
        var equal = Verdict.Equal(
            Attribute is null ? element : element.Member(Attribute)!,
            item with
            {
                Reachable = Clause.True,
            }
        );
        return new(
            Clause.And(
                item.Nilness == Nilness.OfRecord ? item.Reachable : Clause.True,
                Path.Any(variable, _ => equal.Holds)
            ),
            Clause.And(item.Reachable, Path.Reachable, Path.Any(variable, _ => equal.Fails.Not()).Not())
        );
    }

    /// <summary>Whether some element is also in the other collection.</summary>
    public Clause Intersects(Collection other, Variables variables)
    {
        var variable = variables.For(Path.Text);
        return Path.Any(variable, element =>
            other.Includes(Attribute is null ? element : element.Member(Attribute)!, variables.With(variable)).Holds
        );
    }
}
