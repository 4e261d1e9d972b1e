using Charter.Analysis;
using Charter.Analysis.Logic;
using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Cli.Tests.Review;

public sealed class SolverTests
{
    private static readonly MemberValue[] Members =
    [
        .. "ABC".Select(name => new MemberValue(
            new Variable(0, BuiltInTypes.Unknown),
            BuiltInTypes.Unknown.FindMember($"{name}")!
        )),
    ];

    [Fact]
    public void The_solver_agrees_with_trying_every_assignment()
    {
        const int Variables = 10;
        var satisfiable = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var solver = new SatSolver(new Budget(long.MaxValue));
            var clauses = new List<int[]>();
            var literals = Enumerable
                .Range(0, Variables)
                .Select(_ => solver.NewVariable())
                .SelectMany(literal => new[] { literal, literal ^ 1 })
                .ToArray();
            for (var round = 0; round < 2; round++)
            {
                var more = Enumerable.Range(0, 22).Select(_ => random.GetItems(literals, 3)).ToList();
                more.ForEach(clause => solver.Add([.. clause]));
                clauses.AddRange(more);

                var expected = Enumerable
                    .Range(0, 1 << Variables)
                    .Any(bits =>
                        clauses.All(clause => clause.Any(literal => ((bits >> (literal >> 1)) & 1) != (literal & 1)))
                    );
                Assert.Equal(expected, solver.Solve());
                Assert.True(!expected || clauses.All(clause => clause.Any(solver.IsTrue)));
                satisfiable += round == 1 && expected ? 1 : 0;
            }
        }

        Assert.InRange(satisfiable, 50, 250);
    }

    [Fact]
    public void Comparisons_can_hold_exactly_when_some_values_make_them()
    {
        // Quarters leave room for three values between or beyond the constants 0 and 1.
        decimal?[] values = [null, .. Enumerable.Range(-3, 11).Select(quarters => quarters / 4m)];
        Value[] terms = [.. Members, new Constant(0m, BuiltInTypes.Number), new Constant(1m, BuiltInTypes.Number)];
        var possible = 0;
        for (var seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            var tests = Enumerable
                .Range(0, 5)
                .Select(_ =>
                    (
                        Kind: (Comparator)random.Next(3),
                        Left: random.Next(3),
                        Right: random.Next(5),
                        Holds: random.Next(3) > 0
                    )
                )
                .Where(test => test.Left != test.Right)
                .ToList();
            var expected = (from a in values from b in values from c in values select new[] { a, b, c, 0, 1 }).Any(
                row =>
                    tests.All(test =>
                        test.Holds
                        == (row[test.Left] - row[test.Right]) switch
                        {
                            null or > 0 => false,
                            0 => test.Kind != Comparator.Less,
                            _ => test.Kind != Comparator.Equal,
                        }
                    )
            );

            var conditions = tests.Select(test =>
                new Comparison(test.Kind, terms[test.Left], terms[test.Right]) is var comparison && test.Holds
                    ? comparison
                    : Condition.Not(comparison)
            );
            Assert.Equal(
                expected ? Answer.Yes : Answer.No,
                new Reasoner(new Budget(long.MaxValue)).CanHold(conditions)
            );
            possible += expected ? 1 : 0;
        }

        Assert.InRange(possible, 50, 270);
    }
}
