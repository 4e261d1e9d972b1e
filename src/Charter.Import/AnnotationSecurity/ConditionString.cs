using System.Text.RegularExpressions;
using Charter.Import.Ruby;
using Charter.Language.Text;

namespace Charter.Import.AnnotationSecurity;

/// <summary>
/// Reads a condition such as <c>if owner or corrector: assignment.course</c>, which is Ruby with two additions.
/// </summary>
internal static partial class ConditionString
{
    /// <summary>The call that stands for <c>rule: path</c>. Its arguments are those two, as strings.</summary>
    public const string OnPath = "__on_path__";

    [GeneratedRegex(@"(?<![\w.])(?<rule>[\w.]+\??)(?::\s*(?<path>\w[\w.]*)|\(:resource(?:\.(?<path>[\w.]+))?\))")]
    private static partial Regex PathNotation { get; }

    [GeneratedRegex(@"\A\s*(if|unless)\b")]
    private static partial Regex Opening { get; }

    public static RubyNode Parse(string text, Location place)
    {
        var opening = Opening.Match(text);
        var input = new InputText(
            PathNotation.Replace(text[opening.Length..], OnPath + "('${rule}', '${path}')"),
            place
        );
        var statements = new RubyParser(input, new RubyLexer(input).Read()).ReadProgram();
        if (statements is not [var condition])
        {
            throw input.SyntaxError(0, "A condition must be one expression, such as 'if owner or administrator'.");
        }

        return opening.Groups[1].Value == "unless" ? new OperatorNode(0, condition.End, "!", condition) : condition;
    }
}
