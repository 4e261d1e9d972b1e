using Xunit;

namespace Charter.TestSupport.Conformance;

/// <summary>Puts every conformance decision to one way of asking.</summary>
public static class ConformanceRun
{
    /// <summary>Asserts that all decisions match.</summary>
    /// <param name="load">
    /// Prepares a case, and gives the function that lists the allowed keys for one of its lines.
    /// </param>
    public static void AssertAllMatch(Func<ConformanceCase, Func<Expectation, IEnumerable<int>>> load)
    {
        var world = World.Load();
        var decisions = 0;
        var differences = new List<string>();
        foreach (var conformanceCase in ConformanceCase.All)
        {
            var ask = load(conformanceCase);
            foreach (var line in conformanceCase.ReadExpectations())
            {
                var allowed = ask(line).Order().ToList();
                decisions += world.Rows(line.Type).Count;
                if (!allowed.SequenceEqual(line.AllowedIds))
                {
                    differences.Add(
                        $"{conformanceCase.Name}: {line.Privilege} on {line.Type.Name} for user {line.UserId}: "
                            + $"expected [{string.Join(',', line.AllowedIds)}], got [{string.Join(',', allowed)}]"
                    );
                }
            }
        }

        Assert.True(
            differences.Count == 0,
            $"{differences.Count} lines differ:\n{string.Join('\n', differences.Take(20))}"
        );
        Assert.Equal(ConformanceCase.DecisionCount, decisions);
    }
}
