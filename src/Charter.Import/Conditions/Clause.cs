using System.Text.RegularExpressions;

namespace Charter.Import.Conditions;

/// <summary>A condition of the output. Two are the same when their <see cref="Text"/> is.</summary>
internal abstract partial class Clause
{
    public static Clause True { get; } = new Constant(true);

    public static Clause False { get; } = new Constant(false);

    public static Clause SignedIn { get; } = Flag("signed_in", testsRecord: false);

    public abstract string Text { get; }

    /// <summary>The text where it is joined to others by <c>and</c>.</summary>
    public virtual string TextInAnd => Text;

    /// <summary>Whether it looks at the record, and not only at the user.</summary>
    public abstract bool TestsRecord { get; }

    /// <summary>The relations that it names.</summary>
    public virtual IEnumerable<PolicyRelation> Needs => [];

    /// <summary>The parts of an <c>and</c>; of anything else, itself.</summary>
    public virtual IReadOnlyList<Clause> Conjuncts => [this];

    [GeneratedRegex(@"\A(signed_in|user(\.\w+)+ != null)\z")]
    private static partial Regex UserGuard { get; }

    /// <summary>A boolean value, a relation, or a <c>can</c> or <c>of</c> test.</summary>
    public static Clause Flag(string text, bool testsRecord, params IEnumerable<PolicyRelation> needs) =>
        new Atom(text, "not " + text, testsRecord, [.. needs]);

    public static Clause Compare(string left, string sign, string right, bool testsRecord)
    {
        var opposite = sign switch
        {
            "==" => $"{left} != {right}",
            "in" => $"{left} not in {right}",
            _ => $"not ({left} {sign} {right})",
        };
        return new Atom($"{left} {sign} {right}", opposite, testsRecord, []);
    }

    public static Clause And(params IEnumerable<Clause> parts) => Junction.Of(isAnd: true, parts);

    public static Clause Or(params IEnumerable<Clause> parts) => Junction.Of(isAnd: false, parts);

    public static Clause Any(string path, string variable, Clause body, bool testsRecord)
    {
        // That the user has a value does not depend on the element, and reads better in front.
        var guards = body.Conjuncts.ToLookup(part => part is Atom && UserGuard.IsMatch(part.Text));
        return body == False
            ? False
            : And([.. guards[true], new Quantifier(path, variable, And(guards[false]), testsRecord, negated: false)]);
    }

    public abstract Clause Not();

    private sealed class Constant(bool value) : Clause
    {
        public override string Text => value ? "true" : "false";

        public override bool TestsRecord => false;

        public override Clause Not() => value ? False : True;
    }

    private sealed class Atom(string text, string opposite, bool testsRecord, PolicyRelation[] needs) : Clause
    {
        public override string Text => text;

        public override bool TestsRecord => testsRecord;

        public override IEnumerable<PolicyRelation> Needs => needs;

        public override Clause Not() => new Atom(opposite, text, testsRecord, needs);
    }

    private sealed class Quantifier(string path, string variable, Clause body, bool testsRecord, bool negated) : Clause
    {
        public override string Text =>
            field ??= $"{(negated ? "not " : "")}{path}.any({(body == True ? "" : $"{variable} => {body.Text}")})";

        public override bool TestsRecord => testsRecord || body.TestsRecord;

        public override IEnumerable<PolicyRelation> Needs => body.Needs;

        public override Clause Not() => new Quantifier(path, variable, body, testsRecord, !negated);
    }

    private sealed class Junction(bool isAnd, List<Clause> parts) : Clause
    {
        public override string Text =>
            field ??= isAnd
                ? string.Join(" and ", Parts.Select(part => part.TextInAnd))
                : string.Join(" or ", Parts.Select(part => part.Text));

        public override string TextInAnd => isAnd ? Text : $"({Text})";

        public override bool TestsRecord => Parts.Exists(part => part.TestsRecord);

        public override IEnumerable<PolicyRelation> Needs => Parts.SelectMany(part => part.Needs);

        public override IReadOnlyList<Clause> Conjuncts => isAnd ? Parts : [this];

        private bool IsAnd => isAnd;

        private List<Clause> Parts => parts;

        public static Clause Of(bool isAnd, IEnumerable<Clause> parts)
        {
            var neutral = isAnd ? True : False;
            var decisive = neutral.Not();
            var kept = parts
                .SelectMany(part => part is Junction inner && inner.IsAnd == isAnd ? inner.Parts : [part])
                .Where(part => part != neutral)
                .DistinctBy(part => part.Text)
                .ToList();
            if (kept.Contains(decisive))
            {
                return decisive;
            }

            return kept switch
            {
                [] => neutral,
                [var only] => only,
                _ => new Junction(isAnd, kept),
            };
        }

        public override Clause Not() => new Junction(!isAnd, [.. Parts.Select(part => part.Not())]);
    }
}
