namespace Charter.Import;

/// <summary>The codes of what an import reports, beside those that it shares with policy files.</summary>
internal static class ImportCode
{
    public const string Syntax = "CHR0901";
    public const string UnknownCall = "CHR0902";
    public const string RefusedByGem = "CHR0903";
    public const string InvalidOutput = "CHR0904";
    public const string CannotWrite = "CHR0905";

    public const string DuplicateKey = "CHR0911";
    public const string Unconditional = "CHR0912";
    public const string NestedPermission = "CHR0913";
    public const string IgnoredByGem = "CHR0914";
    public const string Cycle = "CHR0915";
    public const string Renamed = "CHR0916";
    public const string Assumed = "CHR0917";

    public const string LeftToWrite = "CHR0920";
}
