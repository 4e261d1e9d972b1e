namespace Charter.Language.Diagnostics;

/// <summary>Diagnostic codes. Users suppress and search by them, so a code keeps its meaning for good.</summary>
internal static class Codes
{
    public const string Unreadable = "CHR0001";
    public const string Encoding = "CHR0002";
    public const string FileTooLarge = "CHR0003";
    public const string TooDeep = "CHR0004";
    public const string TooLarge = "CHR0005";
    public const string TooManyErrors = "CHR0006";

    public const string Syntax = "CHR0101";
    public const string Spelling = "CHR0102";
    public const string BadLiteral = "CHR0103";
    public const string Misplaced = "CHR0104";
    public const string BadEdition = "CHR0105";

    public const string UnknownType = "CHR0201";
    public const string AmbiguousType = "CHR0202";
    public const string UnknownMember = "CHR0203";
    public const string UnknownRelation = "CHR0204";
    public const string UnknownRole = "CHR0205";
    public const string UnknownPrivilege = "CHR0206";
    public const string AmbiguousUser = "CHR0207";
    public const string Duplicate = "CHR0208";
    public const string MissingRelationBody = "CHR0209";
    public const string WrongUserType = "CHR0210";

    public const string TypeMismatch = "CHR0301";
    public const string BadConversion = "CHR0302";
    public const string NoRecord = "CHR0303";
    public const string WrongArguments = "CHR0304";

    public const string Cycle = "CHR0401";
    public const string UnboundedRecursion = "CHR0402";
    public const string BadBound = "CHR0403";

    public const string Untranslatable = "CHR0501";

    public const string HiddenCharacter = "CHR0600";
    public const string DeniesEveryUpdate = "CHR0601";
    public const string NeverHolds = "CHR0602";
    public const string AlwaysDenied = "CHR0603";
    public const string Redundant = "CHR0604";
    public const string NotAllRulesJudged = "CHR0605";
    public const string HoldsForWantOfUser = "CHR0606";
}
