namespace Charter.Import;

/// <summary>What the person who imports knows and the input does not say.</summary>
internal sealed record ImportOptions
{
    /// <summary>The C# type for a context, where it is not the one that its name suggests.</summary>
    public IReadOnlyDictionary<string, string> Types { get; init; } = new Dictionary<string, string>();

    /// <summary>The C# type of the user.</summary>
    public string? UserType { get; init; }
}
