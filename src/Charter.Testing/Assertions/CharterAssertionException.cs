namespace Charter.Testing;

/// <summary>An assertion about access failed. Every test framework reports it as a failed test.</summary>
public sealed class CharterAssertionException : Exception
{
    internal CharterAssertionException(string message)
        : base(message) { }
}
