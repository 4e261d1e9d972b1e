using System.Linq.Expressions;
using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Filters;

/// <summary>
/// Writes a lowered condition as a LINQ expression that any provider can translate. Every null test is written out, so
/// the result has two values in SQL too. A subclass that knows the database model refines it. One instance writes one
/// filter.
/// </summary>
internal partial class FilterWriter
{
    // SQLite refuses an expression deeper than 1,000, and parses a flat chain of ORs as one level each.
    private const int LongestChain = 64;

    private readonly Dictionary<int, Expression?> _scope = [];
    private readonly Dictionary<(Node, Type, Func<object, object>?), Slot> _slots = [];
    private bool _negated;

    /// <summary>The test that is being written.</summary>
    protected Origin? Origin { get; private set; }

    /// <summary>True when the result may be negated or selected, where a null does not pass for false.</summary>
    public bool Strict { get; init; }

    public IReadOnlyList<Slot> Slots => [.. _slots.Values];

    public FilterTemplate Template(Condition condition, Type type)
    {
        var subject = Expression.Parameter(type, Initial(type));
        return new FilterTemplate(subject, Write(condition, 0, subject), Slots);
    }

    /// <summary>Writes a condition, with <paramref name="subject"/> for the variable of that index.</summary>
    public Expression Write(Condition condition, int index, Expression subject) =>
        Binding(index, subject, () => Write(condition));

    /// <summary>Writes something, with <paramref name="subject"/> for the variable of that index.</summary>
    protected Expression Binding(int index, Expression subject, Func<Expression> write)
    {
        var outer = _scope.GetValueOrDefault(index);
        _scope[index] = subject;
        var result = write();
        _scope[index] = outer;
        return result;
    }

    /// <summary>Writes the test of a subquery. There a null counts as false, whatever stands around it.</summary>
    protected Expression InSubquery(Func<Expression> write)
    {
        var wasNegated = _negated;
        _negated = false;
        var result = write();
        _negated = wasNegated;
        return result;
    }

    protected static string Initial(Type type) => char.ToLowerInvariant(type.Name[0]).ToString();

    protected static Expression All(IEnumerable<Expression> tests) =>
        tests.Where(test => test is not ConstantExpression { Value: true }).ToList().Joined(isAnd: true);

    protected ParameterExpression Parameter(
        Node source,
        Type type,
        Func<object, object>? adapt = null,
        bool hasPlaceholderValue = true
    )
    {
        if (!_slots.TryGetValue((source, type, adapt), out var slot))
        {
            var placeholder = Expression.Parameter(type, "p" + _slots.Count);
            slot = new Slot(source, placeholder, Origin, adapt, hasPlaceholderValue);
            _slots[(source, type, adapt)] = slot;
        }

        return slot.Placeholder;
    }

    protected UntranslatableRuleException Untranslatable(string cause, string remedy) => new(Origin, cause, remedy);

    /// <summary>Compares two values, given as expressions of one type.</summary>
    protected virtual Expression Compare(Comparison test, Expression left, Expression right)
    {
        var type = left.Type.Plain();
        var lacksOperator =
            test.Left.Type.Kind == TypeKind.Struct && !type.IsPrimitive && type.GetMethod("op_Equality") is null;
        return lacksOperator
            ? Expression.Call(typeof(object), nameof(Equals), null, left.As(typeof(object)), right.As(typeof(object)))
            : Expression.MakeBinary(CheckCompiler.OperatorFor(test.Comparator), left, right);
    }

    /// <summary>
    /// Tests a value against a set, which <paramref name="set"/> gives with each element adapted as asked.
    /// </summary>
    protected virtual Expression Contains(
        Value value,
        Expression written,
        Func<Func<object, object>?, Expression> set
    ) =>
        Expression.Call(
            typeof(Enumerable),
            nameof(Enumerable.Contains),
            [written.Type],
            set(AdapterFor(value)),
            written
        );

    /// <summary>
    /// What turns a parameter into the form that the column behind <paramref name="value"/> needs, in a comparison or
    /// else in a set.
    /// </summary>
    protected virtual Func<object, object>? AdapterFor(Value value) => null;

    /// <summary>Makes a text test of two texts that are not null.</summary>
    protected virtual Expression Match(TextTest test, Expression text, Expression part) =>
        PortableText.Write(test.Operator, text, part);

    protected virtual Expression Some(Exists exists)
    {
        List<Expression> tests = [];
        var source = Write(exists.Source, tests);
        if (!exists.OverCollection)
        {
            return All([.. tests, .. NotNull(source), Body(exists, source)]);
        }

        // A related collection is never null in SQL, but a column that holds a list may be.
        var isColumn = exists.Variable.Type.Kind != TypeKind.Object;
        return All([.. tests, .. isColumn ? NotNull(source) : [], Any(source, element => Body(exists, element))]);
    }

    protected Expression Body(Exists exists, Expression element) => Write(exists.Body, exists.Variable.Index, element);

    protected Expression Any(Expression source, Func<ParameterExpression, Expression> test)
    {
        var type = ClrType.Of(source.Type).DeclaredElement;
        var element = Expression.Parameter(type, Initial(type));
        var predicate = Expression.Lambda(InSubquery(() => test(element)), element);

        var isQuery = typeof(IQueryable).IsAssignableFrom(source.Type);
        var owner = isQuery ? typeof(Queryable) : typeof(Enumerable);
        if (predicate.Body is ConstantExpression { Value: true })
        {
            return Expression.Call(owner, nameof(Enumerable.Any), [type], source);
        }

        return Expression.Call(
            owner,
            nameof(Enumerable.Any),
            [type],
            source,
            isQuery ? Expression.Quote(predicate) : predicate
        );
    }

    protected virtual Expression Write(Condition condition)
    {
        Origin = (condition as Test)?.Origin ?? Origin;
        switch (condition)
        {
            case Truth truth:
                return Expression.Constant(truth.Holds);
            case { IsUserOnly: true }:
                return Parameter(condition, typeof(bool));
            case Negation negation:
                _negated = !_negated;
                var operand = Write(negation.Operand);
                _negated = !_negated;
                return Expression.Not(operand);
            case Junction junction:
                return Join(junction);
            case Exists exists:
                return Some(exists);
            default:
                List<Expression> tests = [];
                List<Expression> flags = [];
                var test = Read((Test)condition, tests, flags);
                return All([.. tests, test, .. flags]);
        }
    }

    // The parameter goes last: EF Core folds one that stands first into the SQL, which would then differ from user to
    // user.
    private Expression Join(Junction junction)
    {
        var tests = junction.Operands.Where(operand => !operand.IsUserOnly).Select(Write).ToList();
        while (tests.Count > LongestChain)
        {
            tests = [.. tests.Chunk(LongestChain).Select(chunk => Bracketed(chunk.Joined(junction.IsAnd)))];
        }

        var ofUser = Condition.Join(junction.IsAnd, junction.Operands.Where(operand => operand.IsUserOnly));
        var ofRecord = tests.Joined(junction.IsAnd);
        return ofUser is Truth ? ofRecord : new[] { ofRecord, Write(ofUser) }.Joined(junction.IsAnd);
    }

    private static BinaryExpression Bracketed(Expression test) =>
        Expression.GreaterThan(
            Expression.Condition(test, Expression.Constant(1), Expression.Constant(0)),
            Expression.Constant(0)
        );

    private Expression Read(Test test, List<Expression> tests, List<Expression> flags)
    {
        switch (test)
        {
            case Present { Value: ConvertValue { Type.Kind: TypeKind.Object } cast }:
                Write(cast, tests);
                return Expression.Constant(true);
            case Present present:
                return All(NotNull(Write(present.Value, tests)));
            case OneOf oneOf:
                var option = Tested(oneOf.Value, tests);
                return Contains(oneOf.Value, option, adapt => Expression.Constant(Options(oneOf, option.Type, adapt)));
            case TextTest match:
                Expression Operand(Value value) =>
                    value.IsUserOnly ? Supplied(value, flags, null) : Tested(value, tests);
                return Match(match, Operand(match.Text), Operand(match.Part));
            case InSet set:
                var member = Tested(set.Value, tests);
                return Contains(set.Value, member, adapt => Parameter(set.Set, member.Type.MakeArrayType(), adapt));
            default:
                var comparison = (Comparison)test;
                var left = Side(comparison.Left, comparison.Right, tests, flags);
                var right = Side(comparison.Right, comparison.Left, tests, flags);
                var type =
                    left.Type == right.Type ? left.Type
                    : left.Type.IsValueType ? left.Type.OrNull()
                    : ClrType.TypeOf(comparison.Left.Type);
                return Compare(comparison, Lifted(left, type), Lifted(right, type));
        }
    }

    private static Expression Lifted(Expression value, Type type) =>
        value is ConstantExpression constant ? Expression.Constant(constant.Value, type) : value.As(type);

    private Expression Side(Value value, Value other, List<Expression> tests, List<Expression> flags)
    {
        if (value.IsUserOnly)
        {
            return Supplied(value, flags, AdapterFor(other));
        }

        // Against a value that is there, and outside any `not`, a null fails the test by itself.
        return !Strict && !_negated && other.IsUserOnly && other.Type.Kind is not (TypeKind.Object or TypeKind.Struct)
            ? Write(value, tests)
            : Tested(value, tests);
    }

    private static Array Options(OneOf test, Type type, Func<object, object>? adapt)
    {
        var options = Array.CreateInstance(type, test.Options.Count);
        for (var i = 0; i < options.Length; i++)
        {
            options.SetValue(adapt?.Invoke(test.Options[i].Content) ?? test.Options[i].Content, i);
        }

        return options;
    }
}
