using Charter.TestSupport.RandomPolicies.Model;
using Charter.TestSupport.RandomPolicies.Syntax;

namespace Charter.TestSupport.RandomPolicies.Generation;

/// <summary>Makes comparisons whose sides have like types.</summary>
internal sealed class ComparisonGenerator(Random random, PathGenerator paths)
{
    private static readonly Type[] Kinds =
    [
        typeof(int),
        typeof(int),
        typeof(int),
        typeof(string),
        typeof(string),
        typeof(bool),
        typeof(decimal),
        typeof(Guid),
        typeof(Secrecy),
        typeof(Secrecy),
        typeof(Phase),
        typeof(DateTime),
        typeof(DateTime),
        typeof(DateOnly),
        typeof(Person),
        typeof(Person),
        typeof(Person),
        typeof(Team),
        typeof(Folder),
        typeof(Doc),
    ];

    private static readonly string[] Parts = ["", "o", "op", "OP", "ps", "s ", "ops", "%", "_", "ë", "'s %"];

    public Test? Next()
    {
        var kind = random.Pick(Kinds);
        if (Single(kind, fromUser: 0.12) is not { } left)
        {
            return null;
        }

        return random.Next(100) switch
        {
            < 8 => Either(left.Term, random.Pick(["==", "!="]), new LiteralTerm(null)),
            < 18 when !Schema.IsEntity(kind) => new CompareTest(left.Term, Membership(), List(left.Type)),
            < 35 => InCollection(kind),
            < 70 when kind == typeof(string) => Match(left.Term),
            _ => Other(left, kind) is { } right ? Either(Shifted(left.Term, kind), Operator(kind), right) : null,
        };
    }

    private static Type Kind(Type type) => type == typeof(long) ? typeof(int) : Schema.Family(type);

    // Two types that derive from one base, but not from each other, cannot be compared.
    private static bool AreAlike(TypedPath left, TypedPath right) =>
        !Schema.IsEntity(left.Type) || left.Type.IsAssignableFrom(right.Type) || right.Type.IsAssignableFrom(left.Type);

    private TypedPath? Single(Type kind, double fromUser) =>
        paths.Find(path => !path.IsMany && Kind(path.Type) == kind, fromUser);

    private CompareTest? InCollection(Type kind)
    {
        // A single reference counts as a collection of zero or one.
        var many = !Schema.IsEntity(kind) || random.Chance(0.9);
        if (
            paths.Find(
                path => path.IsMany == many && Kind(path.Type) == kind && !path.Term.Members.IsEmpty,
                fromUser: 0.3
            )
            is not { } collection
        )
        {
            return null;
        }

        var item =
            !Schema.IsEntity(kind) && random.Chance(0.2) ? Literal(collection.Type)
            : Single(kind, collection.Term.Root == PathTerm.User ? 0.05 : 0.7) is { } path && AreAlike(path, collection)
                ? (Term)path.Term
            : null;
        return item is null ? null : new CompareTest(item, Membership(), collection.Term);
    }

    private MatchTest Match(Term text)
    {
        var part = random.Chance(0.5) ? Single(typeof(string), fromUser: 0.5)?.Term : null;
        return new MatchTest(
            text,
            random.Pick(["starts with", "ends with", "contains"]),
            part ?? (Term)new LiteralTerm(random.Pick(Parts))
        );
    }

    private Term? Other(TypedPath left, Type kind)
    {
        if ((kind == typeof(DateTime) || kind == typeof(DateOnly)) && random.Chance(0.5))
        {
            return Shifted(new ClockTerm(Today: kind == typeof(DateOnly) || random.Chance(0.3)), kind);
        }

        if (!Schema.IsEntity(kind) && random.Chance(0.5))
        {
            return Literal(left.Type);
        }

        return Single(kind, fromUser: 0.6) is { } right && !IsSame(left.Term, right.Term) && AreAlike(left, right)
            ? Shifted(right.Term, kind)
            : null;
    }

    // A path is equal to itself unless it is missing, which is worth asking now and then.
    private bool IsSame(PathTerm left, PathTerm right) =>
        left.Root == right.Root && left.Members.SequenceEqual(right.Members) && random.Chance(0.8);

    private Term Shifted(Term term, Type kind) =>
        kind == typeof(DateTime) && random.Chance(0.2) && Single(typeof(TimeSpan), fromUser: 0.3) is { } duration
            ? new SumTerm(term, random.Chance(0.4), duration.Term)
            : WithOffset(term, kind);

    private Term WithOffset(Term term, Type kind) =>
        (kind == typeof(DateTime) || kind == typeof(DateOnly)) && random.Chance(0.35)
            ? new OffsetTerm(
                term,
                random.Pick([-2, -1, 1, 2]),
                kind == typeof(DateOnly) ? "day" : random.Pick(["second", "minute", "hour", "day", "day"])
            )
            : term;

    private string Operator(Type kind) =>
        kind == typeof(string) || kind == typeof(bool) || kind == typeof(Guid) || Schema.IsEntity(kind)
            ? random.Pick(["==", "==", "!="])
            : random.Pick(["==", "!=", "<", "<=", ">", ">="]);

    private string Membership() => random.Pick(["in", "in", "not in"]);

    private CompareTest Either(Term left, string comparison, Term right) =>
        random.Chance(0.8) ? new(left, comparison, right) : new(right, comparison, left);

    private LiteralTerm Literal(Type type) => new(random.Pick(Domain.Values(type)), AsString: random.Chance(0.3));

    private ListTerm List(Type type) =>
        new([
            .. Enumerable
                .Range(0, random.Next(1, 4))
                .Select(_ => random.Chance(0.15) ? new LiteralTerm(null) : Literal(type)),
        ]);
}
