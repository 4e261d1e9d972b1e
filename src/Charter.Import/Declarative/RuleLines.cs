using Charter.Import.Drafting;

namespace Charter.Import.Declarative;

/// <summary>Lays a rule out with one line for each statement of its block, each with its comments.</summary>
internal static class RuleLines
{
    public static List<DraftLine> Of(
        string head,
        Remarks remarks,
        List<(Clause Clause, Remarks Remarks)> tests,
        bool joinsByAnd
    )
    {
        List<DraftLine> lines = [];
        var seen = new HashSet<string>();
        foreach (var (clause, own) in tests)
        {
            var text = joinsByAnd && tests.Count > 1 ? clause.TextInAnd : clause.Text;
            var comments = own with { Above = [.. own.Above.Where(line => line.Length > 0)] };
            lines.Add(
                !seen.Add(text) ? new("", comments)
                : lines.Count == 0 ? new($"{head} if {text}", remarks.Then(comments))
                : new($"  {(joinsByAnd ? "and" : "or")} {text}", comments)
            );
        }

        return lines.Count > 0 ? lines : [new(head, remarks)];
    }
}
