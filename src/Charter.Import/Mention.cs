using Charter.Language.Text;

namespace Charter.Import;

/// <summary>A name as the input gives it, and where.</summary>
internal sealed record Mention(string Name, Location Place);
