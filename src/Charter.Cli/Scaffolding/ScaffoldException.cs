namespace Charter.Cli.Scaffolding;

/// <summary>Why Charter cannot be added to a project as asked, and what to do instead.</summary>
internal sealed class ScaffoldException(string message) : Exception(message);
