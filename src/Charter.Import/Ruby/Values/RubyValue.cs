namespace Charter.Import.Ruby;

/// <summary>What an expression is worth, as far as the text alone tells.</summary>
internal abstract record RubyValue
{
    /// <summary>How many values or characters it holds, counting shared ones each time.</summary>
    public virtual long Size => 1;

    public virtual int Depth => 0;
}

internal sealed record NilValue : RubyValue
{
    public static NilValue Instance { get; } = new();
}

internal sealed record BooleanValue(bool Value) : RubyValue;

internal sealed record NumberValue(decimal Value) : RubyValue;

internal abstract record TextValue(string Text) : RubyValue
{
    public override long Size => 1 + (Text.Length / 16);
}

internal sealed record SymbolValue(string Text) : TextValue(Text);

internal sealed record StringValue(string Text) : TextValue(Text);

internal sealed record ListValue(IReadOnlyList<RubyValue> Items) : RubyValue
{
    public override long Size { get; } = 1 + Items.Sum(item => item.Size);

    public override int Depth { get; } = 1 + Items.Select(item => item.Depth).DefaultIfEmpty().Max();

    public static IEnumerable<RubyValue> Flatten(IEnumerable<RubyValue> values) =>
        values.SelectMany(value => value is ListValue list ? Flatten(list.Items) : [value]);
}

/// <summary>One pair of a hash, with the Ruby and the variables that made it.</summary>
internal sealed record HashEntry(RubyValue Key, RubyValue Value, RubyNode Node, Scope Scope);

internal sealed record HashValue(IReadOnlyList<HashEntry> Entries) : RubyValue
{
    public override long Size { get; } = 1 + Entries.Sum(entry => entry.Key.Size + entry.Value.Size);

    public override int Depth { get; } =
        1 + Entries.Select(entry => Math.Max(entry.Key.Depth, entry.Value.Depth)).DefaultIfEmpty().Max();

    public RubyValue? this[string symbol] =>
        Entries.FirstOrDefault(entry => entry.Key is SymbolValue key && key.Text == symbol)?.Value;
}

/// <summary>A constant that the app defines, such as <c>Post::DRAFT</c>.</summary>
internal sealed record ConstantValue(string Path) : RubyValue
{
    /// <summary>
    /// The Ruby that it stands for. It differs from the path for one of the <see cref="ConstantParts"/>.
    /// </summary>
    public string Source { get; init; } = Path;

    /// <summary>Whether it is known to be an array.</summary>
    public bool IsList { get; init; }

    public override long Size => 1 + (Source.Length / 16);
}

/// <summary>
/// A call with a block that runs later, such as <c>is { user }</c>. It sees the variables as they are then.
/// </summary>
internal sealed record DeferredValue(CallNode Call, Scope Scope) : RubyValue;

/// <summary>A value that only running Ruby would give.</summary>
internal sealed record UnknownValue : RubyValue
{
    public static UnknownValue Instance { get; } = new();
}
