namespace Charter.Checks;

/// <summary>
/// The inputs of an <see cref="Access"/>, the latest first. It is immutable, and null is the empty list.
/// </summary>
internal sealed class InputList
{
    private readonly object _input;
    private readonly InputList? _earlier;

    private InputList(object input, InputList? earlier)
    {
        _input = input;
        _earlier = earlier;
    }

    /// <summary>The list with one more input, in place of any of the same class.</summary>
    public static InputList Add(InputList? inputs, object input) => new(input, Without(inputs, input.GetType()));

    /// <summary>The inputs of both lists. Where both have one of a type, <paramref name="later"/> wins.</summary>
    public static InputList? Merge(InputList? earlier, InputList? later)
    {
        if (earlier is null || later is null || earlier == later)
        {
            return later ?? earlier;
        }

        return Add(Merge(earlier, later._earlier), later._input);
    }

    /// <summary>The latest input that is of a type, or null.</summary>
    public static object? Find(InputList? inputs, Type type)
    {
        while (inputs is not null && inputs._input.GetType() != type && !type.IsInstanceOfType(inputs._input))
        {
            inputs = inputs._earlier;
        }

        return inputs?._input;
    }

    private static InputList? Without(InputList? inputs, Type type)
    {
        if (inputs is null)
        {
            return null;
        }

        return inputs._input.GetType() == type
            ? inputs._earlier
            : new InputList(inputs._input, Without(inputs._earlier, type));
    }
}
