using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Analysis.Printing;
using Charter.Language;
using Charter.Language.Conditions;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Analysis.Matrix;

/// <summary>
/// Works out the rows of an <see cref="AccessMatrix"/>. Each question is expanded once for all roles, and roles that
/// hold the same rules share a cell.
/// </summary>
internal sealed class MatrixBuilder
{
    private const long Steps = 100_000_000;
    private const long StepsToReason = 40_000_000;
    private const long StepsPerCell = 200_000;

    private static readonly Actor EveryRole = new(_ => true, SignedIn: null);
    private static readonly Condition SignedIn = new Present(new UserValue(BuiltInTypes.Unknown));

    private readonly Budget _budget = new(Steps);
    private readonly Budget _reasoning = new(StepsToReason);
    private readonly Dictionary<(Condition, bool), (Verdict, string?)> _described = [];
    private readonly PolicyModel _model;
    private readonly Expander _expander;
    private readonly Dictionary<Location, Condition> _uses;
    private readonly List<(string Key, HashSet<Role> Held, bool IsSignedIn)> _columns = [];
    private readonly bool _hasBounds;

    public MatrixBuilder(PolicyModel model, IReadOnlyList<Role> roles, int resourceCount)
    {
        // Paid ahead, so that a matrix of millions of rows is refused at once.
        _budget.Spend((long)resourceCount * (model.Privileges.Names.Count + 1) * (200 + (roles.Count * 8L)));
        _model = model;
        _uses = model.WrittenUses();
        _hasBounds = model.HasBounds();
        _expander = new Expander(model.WithRolesAsTests(_budget), EveryRole, ExpansionMode.Explain)
        {
            ForAnalysis = true,
        };
        foreach (var role in roles)
        {
            // Visitors hold these two as well, so their columns leave open whether anybody is signed in.
            _columns.Add(
                (
                    RoleTest.Key(role.Name),
                    model.Roles.Held([role]),
                    role != model.Roles.Anyone && role != model.Roles.Default
                )
            );
            _budget.Spend(_columns[_columns.Count - 1].Held.Count * 4);
        }
    }

    public IEnumerable<MatrixRow> Rows(TypeSymbol? resource)
    {
        var type = resource ?? new SyntheticType([]);
        foreach (var key in _model.Privileges.Names.Keys.Append(""))
        {
            var rules = RuleSelection.For(_model, EveryRole, key, type, work => _budget.Spend(work * 4L));
            var isStandard = key is Names.Create or Names.Read or Names.Update or Names.Delete;

            // What only `everything` covers is the same as the row for the privileges that the policy does not name.
            if (
                isStandard && resource is not null
                || rules.Any(rule => key.Length == 0 || rule.Rule.Grants is not null)
            )
            {
                List<string?> members =
                [
                    .. key is Names.Create or Names.Update ? _expander.ListedMembers(key, type) : [],
                    null,
                ];
                var rows = members.Select(member => (Member: member, Cells: Cells(key, type, member, rules)));
                foreach (var alike in rows.GroupBy(row => string.Join("\n", row.Cells.Select(cell => cell.Text))))
                {
                    var cells = _columns.Select(
                        (_, column) =>
                            alike.First().Cells[column] with
                            {
                                Rules = [.. alike.SelectMany(row => row.Cells[column].Rules).Distinct()],
                            }
                    );
                    yield return new MatrixRow(
                        resource,
                        key.Length == 0 ? null : _model.Privileges.Names[key],
                        MemberSet.Of([.. alike.Select(row => row.Member)], members),
                        [.. cells]
                    );
                }
            }
        }
    }

    private List<MatrixCell> Cells(string key, TypeSymbol type, string? member, List<AppliedRule> applied)
    {
        var hasMembers = key is Names.Create or Names.Update;
        var rules = applied
            .Where(rule => !hasMembers || rule.Covers(member))
            .Select(rule => rule.Rule)
            .Distinct()
            .ToList();
        var decision = new Lazy<Question>(() =>
            Ask(() => hasMembers ? _expander.Decision(key, type, member) : _expander.Decision(key, type))
        );
        var change = new Lazy<Question>(() => Ask(() => _expander.Change(type, member)));
        return
        [
            .. _columns.Select(column =>
            {
                _budget.Spend(1 + rules.Count);
                var own = rules.Where(rule => rule.Role is null || column.Held.Contains(rule.Role)).ToList();
                var question = key == Names.Update && own.Any(rule => rule.Then is not null) ? change : decision;
                var (verdict, text) = own.All(rule => rule.IsDeny)
                    ? (Verdict.Never, null)
                    : Answer(question.Value, column.Key, column.IsSignedIn);
                return new MatrixCell(verdict, text, own);
            }),
        ];
    }

    private Question Ask(Func<Condition> expand)
    {
        var work = _expander.Work;
        var expanded = expand();
        _budget.Spend(_expander.Work - work);
        var normal = new Normalizer(new PathFacts([expanded], _budget), _budget)
        {
            Uses = _uses,
            LooksSingle = _ => false,
        }.Normalize(expanded);
        return new Question(normal, [.. normal.Descendants().OfType<RoleTest>().Distinct()], []);
    }

    private (Verdict, string?) Answer(Question question, string role, bool isSignedIn)
    {
        _budget.Spend(question.Tests.Count);
        var key = (string.Concat(question.Tests.Select(test => test.Roles.Contains(role) ? '1' : '0')), isSignedIn);
        if (!question.Answers.TryGetValue(key, out var answer))
        {
            _budget.Spend(question.Condition.Size);
            var settled = RoleTest.Settle(
                question.Condition,
                test => test.Roles.Contains(role),
                isSignedIn ? true : null
            );
            answer = _described.GetOrAdd((settled, isSignedIn), () => Describe(settled, isSignedIn));
            question.Answers[key] = answer;
        }

        return answer;
    }

    private (Verdict, string?) Describe(Condition condition, bool isSignedIn)
    {
        // Where recursion may be cut short, a test that stands on both sides need not have one value.
        var isTwoSided =
            _hasBounds && UsesOn(condition, isPositive: true).Intersect(UsesOn(condition, isPositive: false)).Any();
        try
        {
            if (!_reasoning.IsSpent && !isTwoSided)
            {
                condition = Simplifier.Simplify(
                    condition,
                    isSignedIn ? SignedIn : Condition.True,
                    new Reasoner(_reasoning.Part(StepsPerCell))
                );
            }
        }
        catch (OverBudgetException)
        {
            // The condition is still right; it is only not as short as it could be.
        }

        return condition is Truth truth
            ? (truth.Holds ? Verdict.Always : Verdict.Never, null)
            : (Verdict.Sometimes, ConditionPrinter.Print(condition, _model.Privileges.Names));
    }

    private static IEnumerable<string> UsesOn(Condition condition, bool isPositive) =>
        condition switch
        {
            Delegation use => isPositive ? [use.Name] : [],
            Negation negation => UsesOn(negation.Operand, !isPositive),
            _ => condition.Children.OfType<Condition>().SelectMany(operand => UsesOn(operand, isPositive)),
        };

    private sealed record Question(
        Condition Condition,
        List<RoleTest> Tests,
        Dictionary<(string, bool), (Verdict, string?)> Answers
    );
}
