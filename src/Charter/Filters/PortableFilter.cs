using System.Collections.Concurrent;
using System.Linq.Expressions;
using System.Reflection;
using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Lowering;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.Filters;

/// <summary>The filter of a plan for a provider of which nothing is known.</summary>
internal sealed class PortableFilter
{
    private const int MostShapes = 64;

    private static readonly PropertyInfo IsPortable = typeof(FilterHandle).GetProperty(
        nameof(FilterHandle.IsPortable)
    )!;
    private static readonly MethodInfo Holds = typeof(FilterHandle).GetMethod(
        nameof(FilterHandle.NeedsUseCharterOnThisContext)
    )!;
    private static readonly ConcurrentDictionary<Type, Func<object?, Expression>> Captors = [];

    private readonly Type _type;

    /// <summary>Null when it needs a recursive query, which only a context with <c>UseCharter</c> can write.</summary>
    private readonly Condition? _condition;
    private readonly FilterTemplate? _fixed;
    private readonly BoundedCache<Condition, FilterTemplate> _shapes = new(MostShapes);

    private PortableFilter(Plan plan)
    {
        _type = ClrType.TypeOf(plan.Type);
        if (plan.Condition.Has<Recursion>() && Recursions.UnrollEach(plan.Condition).Has<Recursion>())
        {
            return;
        }

        _condition = UserCollections.ToSets(plan.Lowered(Schema.ForQueries));
        _fixed = UserCollections.HasLoops(_condition) ? null : new FilterWriter().Template(_condition, _type);
    }

    public static Expression<Func<T, bool>> For<T>(Access access, Plan plan)
    {
        var filter = plan.Derived(Schema.ForQueries, static (plan, _) => new PortableFilter(plan));
        if (filter._condition is null)
        {
            return Deferred<T>(new FilterHandle(access, plan, record => plan.Check(record, access)));
        }

        var user = new Interpreter(access);
        var template = filter._fixed
            ?? filter._shapes.GetOrAdd(
                UserCollections.Unroll(filter._condition, user),
                filter._type,
                static (condition, type) => new FilterWriter().Template(condition, type)
            );
        var subject = Expression.Parameter(typeof(T), template.Subject.Name);
        if (plan.Condition is Truth)
        {
            return Expression.Lambda<Func<T, bool>>(template.Body, subject);
        }

        var body = template.Apply(subject, [.. template.Slots.Select(slot => ValueOf(slot, user))]);

        // `record == null` is never reached. It shows a context that knows the handle which record the test is about.
        var handle = Capture<FilterHandle>(new FilterHandle(access, plan, record => plan.Check(record, access)));
        var mark = Expression.OrElse(
            Expression.Property(handle, IsPortable),
            Expression.ReferenceEqual(subject, Expression.Constant(null, typeof(T)))
        );
        return Expression.Lambda<Func<T, bool>>(
            new FilterExpression(Expression.AndAlso(mark, body), handle, subject),
            subject
        );
    }

    /// <summary>A filter that only a context with <c>UseCharter</c> can translate.</summary>
    public static Expression<Func<T, bool>> Deferred<T>(FilterHandle handle)
    {
        var subject = Expression.Parameter(typeof(T), "record");
        return Expression.Lambda<Func<T, bool>>(Check(Capture<FilterHandle>(handle), subject), subject);
    }

    public static Expression Check(Expression handle, Expression subject) => Expression.Call(handle, Holds, subject);

    /// <summary>Whether this node shows a filter's handle, and so must not be evaluated ahead of translation.</summary>
    public static bool IsMark(Expression node) =>
        node is MemberExpression member && member.Member.DeclaringType == typeof(FilterHandle);

    /// <summary>Recognises a filter of either kind inside a query.</summary>
    public static (Expression Handle, Expression Subject)? Match(Expression node) =>
        node switch
        {
            MethodCallExpression { Object: { } handle, Arguments: [var subject] } call when call.Method == Holds => (
                handle,
                subject
            ),
            BinaryExpression
            {
                NodeType: ExpressionType.AndAlso,
                Left: BinaryExpression
                {
                    NodeType: ExpressionType.OrElse,
                    Left: MemberExpression mark,
                    Right: BinaryExpression test
                }
            } when IsMark(mark) => (mark.Expression!, test.Left),
            _ => null,
        };

    public static Expression Capture<T>(object? value) =>
        Expression.Field(Expression.Constant(new Captured<T>((T)value!)), Fields<T>.Value);

    /// <summary>A slot's value for one user, in the form that makes a LINQ provider send it as a parameter.</summary>
    public static Expression ValueOf(Slot slot, Interpreter user) =>
        Captors.GetOrAdd(slot.Placeholder.Type, Captor)(slot.Read(user));

    private static Func<object?, Expression> Captor(Type type) =>
        typeof(PortableFilter)
            .GetMethod(nameof(Capture))!
            .MakeGenericMethod(type)
            .CreateDelegate<Func<object?, Expression>>();

    private static class Fields<T>
    {
        public static readonly FieldInfo Value = typeof(Captured<T>).GetField(
            nameof(Captured<>.Value),
            BindingFlags.Instance | BindingFlags.NonPublic
        )!;
    }

    /// <summary>
    /// A filter with two faces. A visitor, which is how a provider reads a query, sees the translatable test. Compiling
    /// it gives the check itself, which notices a relation that is not loaded.
    /// </summary>
    private sealed class FilterExpression(Expression translatable, Expression handle, Expression subject) : Expression
    {
        public override ExpressionType NodeType => ExpressionType.Extension;

        public override Type Type => typeof(bool);

        public override bool CanReduce => true;

        public override Expression Reduce() => Check(handle, subject);

        public override string ToString() => ((BinaryExpression)translatable).Right.ToString();

        protected override Expression VisitChildren(ExpressionVisitor visitor) => visitor.Visit(translatable);
    }
}
