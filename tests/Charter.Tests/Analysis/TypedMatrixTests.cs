using Charter.Analysis.Matrix;
using Charter.TestSupport.RandomPolicies;
using Charter.TestSupport.RandomPolicies.Generation;
using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Reference;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.Tests.Analysis;

public sealed class TypedMatrixTests
{
    private int _verdicts;
    private int _conditions;

    [Theory]
    [InlineData(
        "allow read on Doc if Grade <= \"medium\" and Due > now - 24 hours",
        "Grade <= Secrecy.Medium and now - 1 day < Due"
    )]
    [InlineData("allow read on Doc if Stage == Phase.Draft and Stage == Phase.Final", "never")]
    [InlineData("allow read on Doc if can read Folder", "never")]
    [InlineData("allow read on Doc if can read Folder allow read on Folder if Active", "can read Folder")]
    [InlineData("allow read on Doc if user in Folder.Team.People", "user in Folder.Team.People")]
    [InlineData("allow read on Doc deny read on Memo if Urgent", "not (this is Memo and Urgent)")]
    [InlineData("allow read on Doc if Active allow read on IOwned if not Active", "always")]
    public void Types_make_the_matrix_exact(string rules, string text) =>
        Assert.Equal(text, Reading(Builder().AddText($"role a {{ {rules} }}")));

    [Fact]
    public void CSharp_is_shown_as_code_or_by_its_relation()
    {
        var builder = Builder()
            .CodeRelation<Doc>("odd", (doc, _) => doc.Id % 2 == 1)
            .AddText("role a { allow read on Doc if odd }")
            .Role("a", role => role.Allow<Doc>("read", (doc, _) => doc.Pages % 2 == 0));

        Assert.Matches(@"^odd or \{C#: .*Pages % 2.*\}", Reading(builder));
    }

    [Fact]
    public void Every_cell_agrees_with_the_reference_evaluator_and_its_text_means_the_same()
    {
        var run = new RandomRun();
        foreach (var seeds in RandomRun.Seeds(12))
        {
            var world = new RandomWorld(seeds.Key);
            foreach (var seed in seeds)
            {
                run.Check(seed, PolicyGenerator.Generate(seed), "matrix", policy => Difference(policy, world));
            }
        }

        run.AssertNoFailures();
        Assert.True(_verdicts > 0 && _conditions > 0);
    }

    private static PolicyBuilder<Person> Builder() =>
        Policy.For<Person>(person => person.Roles).UseTimeProvider(Domain.Clock);

    private static string Reading(PolicyBuilder<Person> builder)
    {
        var model = builder.Build().Model;
        return AccessMatrix
            .Of(model, [model.Roles.Find("a")!])
            .Rows.Single(row => row is { Resource.Name: nameof(Doc), Privilege: "read" })
            .Cells[0]
            .Text;
    }

    // Each printed condition is loaded back as a relation. `then` has no syntax there, and a printed `is` gives the
    // subtype no name.
    private string? Difference(PolicyTree policy, RandomWorld world)
    {
        var matrix = AccessMatrix.Of(Builder().AddText(policy.ToString()).Build().Model);
        var cells = matrix
            .Rows.Where(row => row is { Resource.IsInterface: false, Privilege: not null })
            .SelectMany(row =>
                row.Cells.Select((cell, column) => (Row: row, Role: matrix.Roles[column].Name, Cell: cell))
            )
            .Where(entry =>
                !entry.Cell.Text.Contains(" is ", StringComparison.Ordinal)
                && !entry.Cell.Text.Contains("then (", StringComparison.Ordinal)
                && !entry.Cell.Text.EndsWith('…')
            )
            .ToList();
        var relations = cells.Select(
            (entry, index) =>
                entry.Cell.Condition is null
                    ? ""
                    : $"resource {entry.Row.Resource} {{ relation cell{index} = {entry.Cell.Condition} }}\n"
        );
        var loaded = Builder().AddText(policy + string.Concat(relations)).Build();
        foreach (var (index, (row, role, cell)) in cells.Index())
        {
            var user = world.Rows.OfType<Person>().ElementAt(index % 8);
            user.Roles = [role];
            var isContext = row.Resource!.Name == nameof(DocCover);
            var reference = new ReferenceEvaluator(policy, user) { Context = isContext ? typeof(DocCover) : null };
            var access = loaded.For(user).With(Domain.RequestOf(user));
            var member = row.Members.IsAllBut ? nameof(IEntity.Id) : row.Members.Listed[0];
            foreach (
                var record in world.Of(Schema.Classes.Single(type => type.Name == row.Resource.RecordType.Name)).Take(6)
            )
            {
                var expected = row.Privilege switch
                {
                    "create" => reference.CanCreate(record, member),
                    "update" => reference.CanUpdate(record, record, member),
                    _ => reference.Can(row.Privilege!, record),
                };
                if (
                    expected
                    != (cell.Condition is null ? cell.Verdict == Verdict.Always : access.Is($"cell{index}", record))
                )
                {
                    return $"{role}, {row.Privilege}{row.Members} on {row.Resource} is '{cell.Text}', "
                        + $"but {expected} for {record.GetType().Name} {record.Id}.";
                }
            }

            (_verdicts, _conditions) = cell.Condition is null
                ? (_verdicts + 1, _conditions)
                : (_verdicts, _conditions + 1);
        }

        return null;
    }
}
