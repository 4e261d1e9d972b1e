using Charter.Import.Conditions;
using Charter.Import.Output;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>Lays a rule out with one line for each statement of its block, each with its comments.</summary>
internal static class RuleLines
{
    public static List<PolicyLine> Of(
        string head,
        LineComments comments,
        List<(Clause Clause, LineComments Comments)> tests,
        bool joinsByAnd
    )
    {
        List<PolicyLine> lines = [];
        var seen = new HashSet<string>();
        foreach (var (clause, own) in tests)
        {
            var text = joinsByAnd && tests.Count > 1 ? clause.TextInAnd : clause.Text;
            var kept = own with { Above = [.. own.Above.Where(line => line.Length > 0)] };
            if (!seen.Add(text))
            {
                lines.Add(new("", kept));
            }
            else if (lines.Count == 0)
            {
                lines.Add(new($"{head} if {text}", comments.Then(kept)));
            }
            else
            {
                lines.Add(new($"  {(joinsByAnd ? "and" : "or")} {text}", kept));
            }
        }

        return lines.Count > 0 ? lines : [new(head, comments)];
    }
}
