using Charter.Language.Text;

namespace Charter.Import;

/// <summary>A name as the input gives it, and where.</summary>
internal sealed record SourceName(string Name, Location Place);
