using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;
using static System.Linq.Expressions.Expression;

namespace Charter.Checks;

/// <summary>Compiles a lowered condition to a delegate over objects in memory.</summary>
internal sealed class CheckCompiler
{
    private const int LongestChain = 8;

    // Past this size, compiling the steps of a recursion costs more than walking them saves.
    private const int MostUnrolledNodes = 5_000;

    private readonly ParameterExpression _access = Parameter(typeof(Access), "access");
    private readonly ParameterExpression _at = Variable(typeof(int), "at");
    private readonly List<Origin?> _origins = [];
    private readonly ValueCompiler _values;

    private CheckCompiler() => _values = new ValueCompiler(_access);

    public static Func<object, Access, bool> Compile(Condition condition, Type type)
    {
        if (condition is Truth truth)
        {
            return truth.Holds ? static (_, _) => true : static (_, _) => false;
        }

        var unrolled = condition.Has<Recursion>() ? Recursions.UnrollEach(condition, MostUnrolledNodes) : condition;
        if (unrolled.Has<Recursion>())
        {
            return (record, access) => new Interpreter(access).Require(condition, record);
        }

        return new CheckCompiler().Build(unrolled, type);
    }

    private Func<object, Access, bool> Build(Condition condition, Type type)
    {
        var record = Parameter(typeof(object), "record");
        var typed = Variable(type, "this");
        var body = _values.Binding(0, typed, () => Write(condition));

        var origins = _origins;
        Func<Exception, int, object, Access, bool> recover = (error, at, subject, access) =>
            error is ValueCompiler.NotLoadedException
                ? new Interpreter(access).Require(condition, subject)
                : throw new RuleEvaluationException(origins[at], error);
        var thrown = Parameter(typeof(Exception));
        return Lambda<Func<object, Access, bool>>(
                Block(
                    [typed, _at],
                    Assign(typed, record.As(type)),
                    TryCatch(body, Catch(thrown, Invoke(Constant(recover), thrown, _at, record, _access)))
                ),
                record,
                _access
            )
            .Compile();
    }

    private Expression Write(Condition condition)
    {
        switch (condition)
        {
            case Truth truth:
                return Constant(truth.Holds);
            case Junction junction:
                return junction.Operands.Select(Write).ToList().Joined(junction.IsAnd);
            case Negation negation:
                return Not(Write(negation.Operand));
            default:
                _origins.Add(((Test)condition).Origin);
                var mark = Assign(_at, Constant(_origins.Count - 1));
                return Block(mark, Read((Test)condition));
        }
    }

    private Expression Read(Test test) =>
        test switch
        {
            Present present => _values.IsPresent(present.Value),
            Comparison comparison => _values.With(comparison.Left, left =>
                _values.With(comparison.Right, right => Compare(comparison, left, right))
            ),
            TextTest match => _values.With(match.Text, text =>
                _values.With(match.Part, part => Matches(match.Operator, text, part))
            ),
            OneOf oneOf => _values.With(oneOf.Value, value => Among(value, oneOf)),
            Exists { OverCollection: true } exists => _values.With(exists.Source, source => Loop(exists, source)),
            Exists exists => _values.With(exists.Source, target =>
                _values.Binding(exists.Variable.Index, target, () => Write(exists.Body))
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(test)),
        };

    private static MethodCallExpression Matches(TextOperator test, Expression text, Expression part) =>
        Call(typeof(TextTest), nameof(TextTest.Matches), null, Constant(test), text, part);

    private static Expression Compare(Comparison comparison, Expression left, Expression right)
    {
        if (comparison.Left.Type.Kind == TypeKind.Object)
        {
            return Call(
                ((Func<object, object, bool>)Conventions.AreSame).Method,
                left.As(typeof(object)),
                right.As(typeof(object))
            );
        }

        if (comparison.Left.Type.Kind == TypeKind.Struct)
        {
            var comparer = Property(null, typeof(EqualityComparer<>).MakeGenericType(left.Type), "Default");
            return Call(comparer, comparer.Type.GetMethod(nameof(Equals), [left.Type, left.Type])!, left, right);
        }

        var type = left.Type.IsEnum ? left.Type.GetEnumUnderlyingType() : left.Type;
        return MakeBinary(OperatorFor(comparison.Comparator), left.As(type), right.As(type));
    }

    public static ExpressionType OperatorFor(Comparator comparator) =>
        comparator switch
        {
            Comparator.Equal => ExpressionType.Equal,
            Comparator.Less => ExpressionType.LessThan,
            _ => ExpressionType.LessThanOrEqual,
        };

    private static Expression Among(Expression value, OneOf test)
    {
        if (test.Options.Count <= LongestChain)
        {
            return test
                .Options.Select(Expression (option) => Equal(value, Constant(option.Content, value.Type)))
                .ToList()
                .Joined(isAnd: false);
        }

        var options = Array.CreateInstance(value.Type, test.Options.Count);
        test.Options.Select(option => option.Content).ToArray().CopyTo(options, 0);
        return Call(
            Constant(Activator.CreateInstance(typeof(HashSet<>).MakeGenericType(value.Type), options)),
            nameof(HashSet<>.Contains),
            null,
            value
        );
    }

    private BlockExpression Loop(Exists exists, Expression source)
    {
        var elementType = ClrType.Of(source.Type).DeclaredElement;
        var cursor = Variable(typeof(Cursor<>).MakeGenericType(elementType), "cursor");
        var element = Variable(elementType, "element");
        var found = Variable(typeof(bool), "found");
        var done = Label();
        var body = _values.Binding(exists.Variable.Index, element, () => Write(exists.Body));

        // A null among objects is no element. Among plain values it is a missing one, which the body's tests see.
        var holds = exists.Variable.Type.Kind == TypeKind.Object ? AndAlso(element.IsNotNull(), body) : body;
        return Block(
            [cursor, element, found],
            Assign(
                cursor,
                New(cursor.Type.GetConstructors()[0], source.As(typeof(IEnumerable<>).MakeGenericType(elementType)))
            ),
            Assign(found, Constant(false)),
            Expression.Loop(
                IfThenElse(
                    AndAlso(Not(found), Call(cursor, nameof(Cursor<>.MoveNext), null)),
                    Block(Assign(element, Property(cursor, nameof(Cursor<>.Current))), Assign(found, holds)),
                    Break(done)
                ),
                done
            ),
            Call(cursor, nameof(Cursor<>.Close), null),
            found
        );
    }
}
