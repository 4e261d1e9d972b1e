using System.Numerics;
using Charter.Analysis.Normalization;
using Charter.Language;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Logic;

/// <summary>
/// Turns conditions into <see cref="Formulas"/>. A comparison becomes "both sides are there, and they compare so".
/// </summary>
/// <param name="formulas">Holds the results.</param>
/// <param name="isUsual">
/// Whether to assume what holds in most apps, such as that <c>OwnerId</c> is the key of <c>Owner</c>.
/// </param>
internal sealed class Encoder(Formulas formulas, bool isUsual)
{
    private readonly Dictionary<(Term? Owner, object Key), Term> _terms = [];
    private readonly Dictionary<int, (Exists Exists, Scope? Scope)> _quantifiers = [];

    private readonly TextTheory _texts = new(formulas);

    public int SignedIn => User.Present;

    /// <summary>What always holds of the terms that have been encoded.</summary>
    public int Axioms => formulas.And(Clock, _texts.Axioms);

    private Term User => Make(null, "user", mayBeMissing: true);

    /// <summary>What always holds of the clock: today began less than a day before now.</summary>
    private int Clock =>
        !_terms.ContainsKey((null, "today"))
            ? Formulas.True
            : formulas.And(
                AtMost(Make(null, "today"), Make(null, "now"), 0),
                Formulas.Not(AtMost(Make(null, "today"), Make(null, "now"), -Literals.Of(TimeSpan.FromDays(1))))
            );

    public int Encode(Condition condition, Budget budget) => Encode(condition, null, budget);

    /// <summary>
    /// The body of one <see cref="Some"/> atom, said of the element that makes another (or itself) hold.
    /// </summary>
    public int BodyAt(int atom, int witness, Budget budget)
    {
        var (exists, scope) = _quantifiers[atom];
        return Encode(
            exists.Body,
            new Scope(exists.Variable.Index, Make(null, ("witness", witness), mayBeMissing: !isUsual), scope),
            budget
        );
    }

    private int Encode(Condition condition, Scope? scope, Budget budget)
    {
        budget.Spend(condition.Children.Count + 1);
        return condition switch
        {
            Truth truth => truth.Holds ? Formulas.True : Formulas.False,
            Junction { IsAnd: true } all => formulas.And(
                all.Operands.Select(operand => Encode(operand, scope, budget))
            ),
            Junction any => formulas.Or(any.Operands.Select(operand => Encode(operand, scope, budget))),
            Negation negation => Formulas.Not(Encode(negation.Operand, scope, budget)),
            NamedCondition named => Encode(named.Meaning, scope, budget),
            RoleTest role => formulas.Or(role.Roles.Select(name => formulas.Atom(new OwnRole(name)))),
            Present present => Place(present.Value, scope).Term.Present,
            Comparison { Comparator: Comparator.Equal } equal => Equality(equal.Left, equal.Right, scope),
            Comparison comparison => Compare(comparison.Comparator, comparison.Left, comparison.Right, scope),
            OneOf oneOf => formulas.Or(oneOf.Options.Select(option => Equality(oneOf.Value, option, scope))),
            Exists exists => Quantify(exists, scope, budget),
            TextTest test => Match(test, scope),
            Delegation use => formulas.Atom(
                (use is Permission, use.Name, use.Bound, KeyOf(use.Children.Cast<Value>(), scope))
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(condition)),
        };
    }

    private int Quantify(Exists exists, Scope? scope, Budget budget)
    {
        var source = Place(exists.Source, scope).Term;
        var level = 1 + exists.Free.Select(variable => Place(variable, scope).Term.Level).DefaultIfEmpty().Max();
        var element = Make(null, (source, level), mayBeMissing: !isUsual, level);
        var body = Encode(exists.Body, new Scope(exists.Variable.Index, element, scope), budget);
        if (body == Formulas.False)
        {
            return body;
        }

        var atom = formulas.Atom(new Some(source, body));
        _quantifiers[atom] = (exists, scope);
        return formulas.And(
            atom,
            exists.Source is MemberValue or ClaimValue
                ? Place((Value)exists.Source.Children[0], scope).Term.Present
                : Formulas.True
        );
    }

    private int Match(TextTest test, Scope? scope)
    {
        var text = Place(test.Text, scope).Term;
        var atom = formulas.Atom((test.Operator, KeyOf([test.Text, test.Part], scope)));
        var holds = formulas.And(atom, text.Present, Place(test.Part, scope).Term.Present);
        if (test.Part is Constant { Content: string part })
        {
            _texts.Add(text, test.Operator, part, holds, isText: isUsual || test.Text.Type.Kind == TypeKind.String);
        }

        return holds;
    }

    private int Equality(Value left, Value right, Scope? scope)
    {
        var holds = Compare(Comparator.Equal, left, right, scope);
        var (value, other) = left is Constant ? (right, left) : (left, right);
        if (other is Constant { Content: string text })
        {
            _texts.Add(Place(value, scope).Term, null, text, holds, isText: true);
        }

        return holds;
    }

    /// <summary>Equal for the same values. A string goes by its spelling, since "a" and "A" may share a term.</summary>
    private string KeyOf(IEnumerable<Value> values, Scope? scope)
    {
        string Key(Value value)
        {
            if (value is Constant { Content: string text })
            {
                return Names.QuoteString(text);
            }

            var (term, offset) = Place(value, scope);
            return $"{term.Id}+{offset}";
        }

        return string.Join(",", values.Select(Key));
    }

    private Term Sum(DateSum sum, Scope? scope)
    {
        var date = Place(sum.Date, scope).Term;
        var duration = Place(sum.Duration, scope).Term;
        var key = (sum.IsSubtracted, KeyOf([sum.Date, sum.Duration], scope));
        var present = formulas.And(date.Present, duration.Present);
        return _terms.GetOrAdd((null, key), () =>
            new Term(_terms.Count, key, Math.Max(date.Level, duration.Level), present)
        );
    }

    private int Compare(Comparator comparator, Value left, Value right, Scope? scope)
    {
        var isOrdered = comparator != Comparator.Equal;
        var (a, b) = (Place(left, scope, isOrdered), Place(right, scope, isOrdered));
        var present = formulas.And(a.Term.Present, b.Term.Present);
        var offset = b.Offset - a.Offset;

        // Text that does not convert is there, and yet neither less nor greater, and neither true nor false.
        var converts = IsClaim(left) || IsClaim(right);
        if (!isOrdered && !converts && (left is Constant { Content: false } || right is Constant { Content: false }))
        {
            return formulas.And(
                present,
                Formulas.Not(
                    Compare(comparator, left is Constant { Content: false } ? right : left, Constant.True, scope)
                )
            );
        }

        var converted =
            isOrdered && converts && !isUsual
                ? formulas.Atom(("converts", Math.Min(a.Term.Id, b.Term.Id), Math.Max(a.Term.Id, b.Term.Id)))
                : Formulas.True;
        return formulas.And(
            present,
            converted,
            comparator switch
            {
                Comparator.Equal => Equal(a.Term, b.Term, offset),
                Comparator.LessOrEqual => AtMost(a.Term, b.Term, offset),
                _ => Formulas.Not(AtMost(b.Term, a.Term, -offset)),
            }
        );
    }

    private static bool IsClaim(Value value) =>
        value.Type == BuiltInTypes.ClaimText
        || value is MemberValue { Target: UserValue, Member.Name: "Id", Type.Kind: TypeKind.Unknown };

    private int Equal(Term a, Term b, BigInteger offset) =>
        a == b
            ? (offset.IsZero ? Formulas.True : Formulas.False)
            : formulas.Atom(a.Id < b.Id ? new Difference(a, b, offset, true) : new Difference(b, a, -offset, true));

    private int AtMost(Term a, Term b, BigInteger offset) =>
        a == b
            ? (offset.Sign >= 0 ? Formulas.True : Formulas.False)
            : formulas.Atom(new Difference(a, b, offset, false));

    private (Term Term, BigInteger Offset) Place(Value value, Scope? scope, bool isOrdered = false)
    {
        switch (value)
        {
            case Constant constant:
                var (key, offset) = Literals.Place(constant, isOrdered, isUsual);
                return (Make(null, key), offset);
            case ShiftValue shift:
                var start = Place(shift.Operand, scope);
                return (start.Term, start.Offset + Literals.Of(shift.By));
            case HostValue host:
                var arguments = host.Arguments.Select(argument => Place(argument, scope).Term).ToList();
                var level = arguments.Select(argument => argument.Level).DefaultIfEmpty().Max();
                var call = (host.Code, string.Join(",", arguments.Select(argument => argument.Id)));
                return (Make(null, call, mayBeMissing: true, level), 0);
            default:
                return (TermOf(value, scope), 0);
        }
    }

    private Term TermOf(Value value, Scope? scope) =>
        value switch
        {
            Variable variable => scope?.Find(variable.Index) ?? Make(null, variable.Index),
            UserValue => User,
            InputValue input => Make(null, ("input", input.TypeName)),
            DateSum sum => Sum(sum, scope),
            ClockValue clock => Make(null, clock.IsToday ? "today" : "now"),
            MemberValue member => Member(Place(member.Target, scope).Term, member.Member.Name),
            ClaimValue claim => Make(Place(claim.User, scope).Term, ("claim", claim.Name), mayBeMissing: true),
            ConvertValue cast => Make(Place(cast.Operand, scope).Term, cast.Type, mayBeMissing: true),
            _ => throw new ArgumentOutOfRangeException(nameof(value)),
        };

    private Term Member(Term owner, string name) =>
        !isUsual || !name.EndsWith("Id", StringComparison.Ordinal) ? Make(owner, name, mayBeMissing: true)
        : name.Length == 2 ? owner
        : Make(owner, name.Substring(0, name.Length - 2), mayBeMissing: true);

    private Term Make(Term? owner, object key, bool mayBeMissing = false, int level = 0)
    {
        if (!_terms.TryGetValue((owner, key), out var term))
        {
            var present = mayBeMissing
                ? formulas.And(formulas.Atom(("present", _terms.Count)), owner?.Present ?? Formulas.True)
                : Formulas.True;
            term = new Term(_terms.Count, key, owner?.Level ?? level, present);
            _terms[(owner, key)] = term;
        }

        return term;
    }

    private sealed record Scope(int Index, Term Term, Scope? Outer)
    {
        public Term? Find(int index) => index == Index ? Term : Outer?.Find(index);
    }
}
