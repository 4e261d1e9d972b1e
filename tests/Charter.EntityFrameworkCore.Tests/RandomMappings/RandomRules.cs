using System.Collections.Immutable;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.EntityFrameworkCore.Tests.RandomMappings;

/// <summary>Makes policies whose tests read the depot's members, and compare them with values near their own.</summary>
internal sealed class RandomRules(RandomMapping mapping, Random random)
{
    private static readonly string[] Orderings = ["<", "<=", ">", ">="];

    private static readonly (string Path, Type Type)[] Values =
    [
        .. RandomMapping.Columns.Select(name => (name, RandomMapping.TypeOf(name))),
        ("Label.Level", typeof(int)),
        ("Label.Note", typeof(string)),
        ("Label.Fee", typeof(decimal)),
        ("Label.Handling", typeof(Handling)),
        ("Label.Stamping.Value", typeof(int)),
        ("Bay.Text", typeof(string)),
        (Shipment.Tenant, typeof(int)),
        ("Doubled", typeof(int)),
    ];

    public PolicyTree Policy()
    {
        // One condition for all privileges gives the lists and the saves the same rules to disagree on.
        ImmutableList<GrantItem> all = [Grant("read"), Grant("create"), Grant("update"), Grant("delete")];
        List<RuleLine> rules = [new(true, all, [], random.Next(3) == 0 ? null : Condition(2))];
        if (rules[0].If is null || random.Next(3) == 0)
        {
            rules.Add(new(false, all, [], Condition(1)));
        }

        var heavy = new CompareTest(Path("Weight"), ">", new LiteralTerm(5));
        ImmutableList<RuleLine> onLiens = random.Next(3) == 0 ? [new(false, [Grant("delete")], [], heavy)] : [];
        return new(null, [], [], [new(typeof(Shipment), [], [.. rules]), new(typeof(Lien), [], onLiens)]);
    }

    private static GrantItem Grant(string privilege) => new(privilege, []);

    private static PathTerm Path(string path, string root = PathTerm.This) => new(root, [.. path.Split('.')]);

    private static string UserMemberOf(Type type) =>
        RandomMapping.Columns.First(name => RandomMapping.TypeOf(name) == type);

    private Test Condition(int depth) =>
        random.Next(depth == 0 ? 1 : 6) switch
        {
            3 => new AndTest(Condition(depth - 1), Condition(depth - 1)),
            4 => new OrTest(Condition(depth - 1), Condition(depth - 1)),
            5 => new NotTest(Condition(depth - 1)),
            _ => random.Next(10) switch
            {
                < 2 => OfRelatedRows(),
                2 => random.Next(2) == 0 ? TextMatch() : SumOfTimes(),
                _ => Comparison(),
            },
        };

    private MatchTest TextMatch()
    {
        var column = Path(random.OneOf("Text", "OtherText", "Label.Note"));
        var other = random.OneOf<Term>(
            Path("Text", PathTerm.User),
            new LiteralTerm(random.OneOf("op", "s", "%", "", "😀")),
            Path("Bay.Text")
        );
        var test = random.OneOf("starts with", "ends with", "contains");
        return other is PathTerm && random.Next(3) == 0 ? new(other, test, column) : new(column, test, other);
    }

    private CompareTest SumOfTimes()
    {
        var sum = new SumTerm(
            Path("At"),
            Subtracts: random.Next(2) == 0,
            Path("Span", random.OneOf(PathTerm.This, PathTerm.User))
        );
        var other = random.OneOf<Term>(Path("OtherAt"), Path("At", PathTerm.User), new ClockTerm(Today: false));
        return new(sum, random.OneOf([.. Orderings, "=="]), other);
    }

    private Test OfRelatedRows() =>
        random.Next(15) switch
        {
            < 3 => new FlagTest(Path(random.OneOf("Bay.Secret", "Bay.Deleted"))),
            < 6 => new CompareTest(Path(random.OneOf("Bay", "Label.Stamping", "Label")), "==", new LiteralTerm(null)),
            < 8 => new QuantifierTest(Path("Bay"), random.Next(2) == 0, "v", new FlagTest(Path("Secret", "v"))),
            < 11 => new QuantifierTest(
                Path("Liens"),
                random.Next(2) == 0,
                "h",
                new CompareTest(Path("Weight", "h"), "<", Path("Count", PathTerm.User))
            ),
            < 14 => new CompareTest(Path("Text", PathTerm.User), "in", Path("Words")),
            _ => new FlagTest(Path("IsHeld")),
        };

    private CompareTest Comparison()
    {
        var (path, type) = random.OneOf(Values);
        var isOrdered = type != typeof(string) && type != typeof(Sku);
        var comparison = isOrdered && random.Next(3) > 0 ? random.OneOf(Orderings) : random.OneOf("==", "==", "!=");
        var userMember = UserMemberOf(type);
        var literals = Literals(type);
        var others = Values
            .Where(other =>
                other.Type == type && other.Path != path && mapping.IsPadded(other.Path) == mapping.IsPadded(path)
            )
            .ToList();
        return random.Next(12) switch
        {
            < 3 when literals.Count > 0 => new(Path(path), comparison, random.OneOf(literals)),
            3 when literals.Count > 0 => new(
                Path(path),
                "in",
                new ListTerm([random.OneOf(literals), random.OneOf(literals)])
            ),
            4 when typeof(Clerk).GetProperty(userMember + "s") is not null => new(
                Path(path),
                "in",
                Path(userMember + "s", PathTerm.User)
            ),
            5 when others.Count > 0 => new(Path(path), comparison, Shifted(Path(random.OneOf(others).Path), type)),
            6 when type == typeof(DateTime) => new(
                Path(path),
                comparison,
                Shifted(new ClockTerm(random.Next(3) == 0), type)
            ),
            6 when type == typeof(int) => new(Path(path), comparison, Path("Amount", PathTerm.User)),
            6 when type == typeof(string) => new(Path(path), "==", new LiteralTerm(null)),
            < 9 => new(Path(userMember, PathTerm.User), comparison, Path(path)),
            _ => new(Path(path), comparison, Path(userMember, PathTerm.User)),
        };
    }

    private Term Shifted(Term time, Type type) =>
        type == typeof(DateTime) && random.Next(2) == 0
            ? new OffsetTerm(time, random.OneOf(-1, 1), random.OneOf("second", "day"))
            : time;

    private List<LiteralTerm> Literals(Type type)
    {
        var avoidsSpaces = new RandomRows(mapping, random).AvoidsTrailingSpaces;
        var values = EdgeValues
            .Of(type)
            .Where(value => EdgeValues.IsLiteral(value) && !(avoidsSpaces && value is "ops "));
        return [.. values.Select(value => new LiteralTerm(value))];
    }
}
