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

    /// <summary>A table for each resource. Conditions stand below it under numbers, so that the columns stay narrow.</summary>
    public static void WriteTable(Channel output, AccessMatrix matrix)
    {
        foreach (var (index, rows) in matrix.Rows.GroupBy(Resource).Index())
        {
            var conditions = rows.SelectMany(row => row.Cells)
                .Select(cell => cell.Condition)
                .OfType<string>()
                .Distinct()
                .Index()
                .ToDictionary(entry => entry.Item, entry => entry.Index + 1);
            List<string[]> lines =
            [
                [Escaping.Plain(rows.Key), .. matrix.Roles.Select(role => Escaping.Plain(Names.Quote(role.Name)))],
                .. rows.Select(row =>
                    (string[])
                        [
                            "  " + Escaping.Plain(Privilege(row)),
                            .. row.Cells.Select(cell =>
                                cell.Condition is null ? cell.Text : $"if [{conditions[cell.Condition]}]"
                            ),
                        ]
                ),
            ];
            var widths = lines[0].Select((_, column) => lines.Max(line => line[column].Length)).ToList();
            string Cell(string text, int column, bool isHead) =>
                (
                    isHead || column == 0 || text == "never"
                        ? text
                        : output.Paint(text, text == "always" ? Colour.Green : Colour.Yellow)
                ) + new string(' ', widths[column] - text.Length);

            if (index > 0)
            {
                output.Line();
            }

            foreach (var line in lines)
            {
                output.Line(
                    string.Join("  ", line.Select((text, column) => Cell(text, column, line == lines[0]))).TrimEnd()
                );
            }

            foreach (var (condition, number) in conditions)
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

    public static void WriteJson(Channel output, AccessMatrix matrix) =>
        output.Line(
            JsonSerializer.Serialize(
                new
                {
                    Roles = matrix.Roles.Select(role => new
                    {
                        role.Name,
                        role.Title,
                        role.Description,
                        Includes = role.Includes.Select(included => included.Name),
                    }),
                    Rows = matrix.Rows.Select(row => new
                    {
                        Resource = row.Resource?.Name,
                        row.Privilege,
                        Members = row.Members.IsAllBut ? null : row.Members.Listed,
                        ExceptMembers = row.Members.IsAllBut ? row.Members.Listed : null,
                        Cells = row.Cells.Zip(matrix.Roles, (cell, role) => new
                            {
                                Role = role.Name,
                                Access = cell.Condition is null ? cell.Text : "conditional",
                                cell.Condition,
                                Rules = cell.Rules.Select(rule => new
                                {
                                    File = rule.Location.File.Path,
                                    rule.Location.Line,
                                }),
                            }),
                    }),
                },
                Json
            )
        );

    private static string Resource(MatrixRow row) =>
        row.Resource is null ? "(any other)" : ValuePrinter.TypeName(row.Resource.Name);

    private static string Privilege(MatrixRow row) =>
        row.Privilege is null ? "(any other)" : Names.Quote(row.Privilege) + row.Members;
}
