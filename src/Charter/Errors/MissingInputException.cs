using Charter.Language.Conditions;

namespace Charter;

/// <summary>A decision needs an input that the <see cref="Access"/> was not given.</summary>
public sealed class MissingInputException : InvalidOperationException
{
    internal MissingInputException(string name, Type type, Origin? origin)
        : base(
            $"The input '{name}' was not given, and {origin?.ToString() ?? "the policy"} needs it. "
                + $"Pass a {type.Name} to access.With. For a guarded read or a save, hand the result to db.ActAs."
        )
    {
        Name = name;
        InputType = type;
    }

    /// <summary>What the policy calls the input.</summary>
    public string Name { get; }

    /// <summary>The type by which it is found.</summary>
    public Type InputType { get; }
}
