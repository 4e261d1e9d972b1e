namespace Charter.Import.Conditions;

/// <summary>Something that Ruby can ask <c>include?</c>.</summary>
internal abstract record Collection
{
    public abstract RubyTest Includes(Operand item, Variables variables);

    /// <summary>Like <see cref="Includes"/>, but as a test on text where the name or the item suggests that.</summary>
    public RubyTest Finds(Operand item, Variables variables) =>
        this is PathCollection path && (path.IsSingular || item.IsText)
            ? path.Contains(item, variables)
            : Includes(item, variables);
}

/// <summary>An array that is written out.</summary>
internal sealed record ListedCollection(IReadOnlyList<Operand> Items) : Collection
{
    public override RubyTest Includes(Operand item, Variables variables)
    {
        var listed = Items.Where(other => other.IsFixed).DistinctBy(other => other.Text).ToList();
        var tests = Items.Select(other => RubyTest.Equal(item, other));
        if (listed.Count > 1)
        {
            var list = Operand.Fixed($"[{string.Join(", ", listed.Select(other => other.Text))}]");
            var others = Items.Where(other => !other.IsFixed).Select(other => RubyTest.Equal(item, other));
            tests = others.Prepend(RubyTest.In(item, list));
        }

        var found = RubyTest.Or([.. tests]);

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
    public override RubyTest Includes(Operand item, Variables variables)
    {
        var inside = Clause.And(
            RubyTest.Order(item, ">=", Low).Holds,
            RubyTest.Order(item, IncludesHigh ? "<=" : "<", High).Holds
        );
        return RubyTest.Exact(inside).FailsOnlyIf(Clause.And(item.Reachable, Low.Exists, High.Exists));
    }
}

/// <summary>The collection at the end of a path, or one attribute of each of its elements.</summary>
internal sealed record PathCollection(Operand Path, string? Attribute = null) : Collection
{
    /// <summary>Whether its name suggests a string, which Ruby can ask <c>include?</c> as well.</summary>
    public bool IsSingular { get; init; }

    /// <summary>
    /// The collection that a method names: <c>tag_ids</c> is the <c>id</c> of each of the <c>tags</c>.
    /// </summary>
    public static PathCollection? Of(Operand owner, string method)
    {
        if (method.Length > 4 && method.EndsWith("_ids", StringComparison.Ordinal))
        {
            return owner.Member(Inflection.Plural(method[..^4])) is { } records ? new(records, "id") : null;
        }

        return owner.Member(method) is { } path ? new(path) { IsSingular = Inflection.NamesOne(method) } : null;
    }

    /// <summary>
    /// <c>include?</c> on what may be a string. A policy's <c>contains</c> fits both, but its opposite does not: Ruby
    /// fails on a nil string, which a policy must be told.
    /// </summary>
    public RubyTest Contains(Operand item, Variables variables)
    {
        if (Attribute is not null || Path.IsFixed || !item.MayBeText)
        {
            return Includes(item, variables);
        }

        var onText = RubyTest.OnText(Path, "contains", item);
        return LooksLikeText(item) ? onText : onText with { Fails = RubyTest.In(item, Path).Fails };
    }

    public override RubyTest Includes(Operand item, Variables variables)
    {
        if (Attribute is null && item.Nilness != Nilness.Always)
        {
            return RubyTest.In(item, Path);
        }

        var variable = variables.For(Path.Text);
        var equal = RubyTest.Equal(ValueOf(Path.Element(variable)), item with { Reachable = Clause.True });
        var someIsEqual = Path.Any(variable, _ => equal.Holds);
        var allDiffer = Path.Any(variable, _ => equal.Fails.Not()).Not();
        return new(
            Clause.And(item.Nilness == Nilness.OfRecord ? item.Reachable : Clause.True, someIsEqual),
            Clause.And(item.Reachable, Path.Reachable, allDiffer)
        );
    }

    /// <summary>Whether some element is also in the other collection.</summary>
    public Clause Intersects(Collection other, Variables variables)
    {
        var variable = variables.For(Path.Text);
        return Path.Any(variable, element => other.Includes(ValueOf(element), variables.With(variable)).Holds);
    }

    // A wrong guess is an error when the policy loads. What the user has under a singular name is mostly a list.
    private bool LooksLikeText(Operand item)
    {
        string[] listEndings = ["list", "set", "array"];
        var namesList = listEndings.Any(ending => Path.Text.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        var seeksKey = item.Text.EndsWith("Id", StringComparison.Ordinal);
        return IsSingular && !namesList && !seeksKey && (item.IsText || Path.TestsRecord);
    }

    private Operand ValueOf(Operand element) => Attribute is null ? element : element.Member(Attribute)!;
}
