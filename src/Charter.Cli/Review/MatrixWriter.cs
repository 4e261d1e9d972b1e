using System.Text.Json;
using Charter.Analysis.Matrix;
using Charter.Analysis.Printing;
using Charter.Cli.Reporting;
using Charter.Language.Syntax;

namespace Charter.Cli.Review;

/// <summary>Writes an access matrix as a table, Markdown, CSV or JSON.</summary>
internal static class MatrixWriter
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web) { WriteIndented = true };

    /// <summary>
    /// A table for each resource. Conditions stand below it under numbers, so that the columns stay narrow.
    /// </summary>
    public static void WriteTable(Channel output, AccessMatrix matrix)
    {
        var roles = matrix.Roles.Select(role => Escaping.Plain(Names.Quote(role.Name))).ToList();
        foreach (var (index, rows) in matrix.Rows.GroupBy(Resource).Index())
        {
            if (index > 0)
            {
                output.Line();
            }

            var conditions = rows.SelectMany(row => row.Cells).Select(cell => cell.Condition).OfType<string>();
            var numbers = conditions.Distinct().Index().ToDictionary(entry => entry.Item, entry => entry.Index + 1);
            List<string[]> lines = [];
            lines.Add([Escaping.Plain(rows.Key), .. roles]);
            foreach (var row in rows)
            {
                var cells = row.Cells.Select(cell =>
                    cell.Condition is null ? cell.Text : $"if [{numbers[cell.Condition]}]"
                );
                lines.Add(["  " + Escaping.Plain(Privilege(row)), .. cells]);
            }

            WriteColumns(output, lines);
            foreach (var (condition, number) in numbers)
            {
                output.Line($"  [{number}] {Escaping.Plain(condition)}");
            }
        }
    }

    public static void WriteMarkdown(Channel output, AccessMatrix matrix)
    {
        void Line(params IEnumerable<string> cells) => output.Line($"| {string.Join(" | ", cells)} |");

        Line(["Resource", "Privilege", .. matrix.Roles.Select(role => Escaping.Prose(Names.Quote(role.Name)))]);
        Line(Enumerable.Repeat("---", matrix.Roles.Count + 2));
        foreach (var row in matrix.Rows)
        {
            Line([
                Escaping.Prose(Resource(row)),
                Escaping.Prose(Privilege(row)),
                .. row.Cells.Select(cell => cell.Condition is null ? cell.Text : Escaping.Code(cell.Condition)),
            ]);
        }
    }

    public static void WriteCsv(Channel output, AccessMatrix matrix)
    {
        void Line(params IEnumerable<string> fields) => output.Line(string.Join(',', fields.Select(Escaping.Csv)));

        Line(["Resource", "Privilege", .. matrix.Roles.Select(role => role.Name)]);
        foreach (var row in matrix.Rows)
        {
            Line([
                row.Resource?.Name ?? Resource(row),
                row.Privilege is null ? Privilege(row) : row.Privilege + row.Members,
                .. row.Cells.Select(cell => cell.Text),
            ]);
        }
    }

    public static void WriteJson(Channel output, AccessMatrix matrix)
    {
        var roles = matrix.Roles.Select(role => new
        {
            role.Name,
            role.Title,
            role.Description,
            Includes = role.Includes.Select(included => included.Name),
        });
        var rows = matrix.Rows.Select(row => new
        {
            Resource = row.Resource?.Name,
            row.Privilege,
            Members = row.Members.IsAllBut ? null : row.Members.Listed,
            ExceptMembers = row.Members.IsAllBut ? row.Members.Listed : null,
            Cells = row.Cells.Zip(matrix.Roles, (cell, role) => JsonOf(cell, role.Name)),
        });
        output.Line(JsonSerializer.Serialize(new { Roles = roles, Rows = rows }, Json));
    }

    private static object JsonOf(MatrixCell cell, string role) =>
        new
        {
            Role = role,
            Access = cell.Condition is null ? cell.Text : "conditional",
            cell.Condition,
            Rules = cell.Rules.Select(rule => new { File = rule.Location.File.Path, rule.Location.Line }),
        };

    private static void WriteColumns(Channel output, List<string[]> lines)
    {
        var widths = lines[0].Select((_, column) => lines.Max(line => line[column].Length)).ToList();
        foreach (var (index, line) in lines.Index())
        {
            string Cell(string text, int column)
            {
                var isPlain = index == 0 || column == 0 || text == "never";
                var painted = isPlain ? text : output.Paint(text, text == "always" ? Colour.Green : Colour.Yellow);
                return painted + new string(' ', widths[column] - text.Length);
            }

            output.Line(string.Join("  ", line.Select(Cell)).TrimEnd());
        }
    }

    private static string Resource(MatrixRow row) =>
        row.Resource is null ? "(any other)" : ValuePrinter.TypeName(row.Resource.Name);

    private static string Privilege(MatrixRow row) =>
        row.Privilege is null ? "(any other)" : Names.Quote(row.Privilege) + row.Members;
}
