namespace Charter.Import.Ruby;

/// <summary>
/// Gives a part of one of the app's constants a name of its own: <c>Box::STATE[:open]</c> is <c>Box::STATE_OPEN</c>.
/// Its value is in a file that the import does not see, and a policy can name a constant but not look into one.
/// </summary>
internal static class ConstantParts
{
    /// <summary>What a call on the constant gives.</summary>
    public static RubyValue Of(ConstantValue constant, string method, List<RubyValue> arguments)
    {
        var source = $"{constant.Source}.{method}";
        return (method, arguments) switch
        {
            ("freeze" or "dup", []) => constant,
            ("to_s" or "to_sym", []) when !constant.IsList => constant with { Source = source },
            ("first" or "last", []) => Part(constant, method, source),
            ("keys" or "values", []) => Part(constant, method, source) with { IsList = true },
            ("[]" or "fetch", [var key]) => Entry(constant, key),
            ("values_at", [_, ..]) => new ListValue(arguments.ConvertAll(key => Entry(constant, key))),
            _ => UnknownValue.Instance,
        };
    }

    /// <summary>
    /// What <c>map(&amp;:method)</c> gives. C# has no symbols, so a list of names is the same in either form.
    /// </summary>
    public static RubyValue Map(ConstantValue constant, string method) =>
        method is "to_s" or "to_sym"
            ? constant with
            {
                Source = $"{constant.Source}.map(&:{method})",
                IsList = true,
            }
            : UnknownValue.Instance;

    /// <summary>
    /// <c>Box::KINDS.first</c> reads a constant, but <c>Shop::Box.first</c> is a query, and <c>ENV</c> is in no class.
    /// </summary>
    public static bool HoldsData(ConstantValue constant) =>
        constant.Path.Split("::") is [_, .., var last] && last.Length < 200 && !last.Any(char.IsLower);

    private static RubyValue Entry(ConstantValue constant, RubyValue key)
    {
        var name = key switch
        {
            NumberValue { Value: >= 0 } number when decimal.IsInteger(number.Value) => Evaluator.Inspect(number),
            TextValue text when Inflection.Member(text.Text) is not null => text.Text.TrimEnd('?'),
            _ => null,
        };
        return name is null
            ? UnknownValue.Instance
            : Part(constant, name, $"{constant.Source}[{Evaluator.Inspect(key)}]");
    }

    private static ConstantValue Part(ConstantValue constant, string name, string source) =>
        new($"{constant.Path}_{name.ToUpperInvariant()}") { Source = source };
}
