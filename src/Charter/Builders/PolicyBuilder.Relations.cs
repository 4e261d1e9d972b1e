using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Charter.Builders;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter;

// Relations that are written in C#.
public sealed partial class PolicyBuilder<TUser>
{
    /// <summary>
    /// Defines a relation by an expression, which works in checks and in SQL. A path that crosses a null is missing, as
    /// in a policy file.
    /// </summary>
    /// <typeparam name="T">The resource, or <see cref="object"/> for every resource.</typeparam>
    /// <param name="name">The name under which rules use it.</param>
    /// <param name="condition">When a user stands in the relation to a record.</param>
    /// <param name="requires">A trait without which a user never does.</param>
    /// <param name="anonymous">True lets it hold when nobody is signed in.</param>
    /// <param name="file">Supplied by the compiler, for explanations.</param>
    /// <param name="line">Supplied by the compiler, for explanations.</param>
    public PolicyBuilder<TUser> Relation<T>(
        string name,
        Expression<Func<T, TUser, bool>> condition,
        Expression<Func<TUser, bool>>? requires = null,
        bool anonymous = false,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class =>
        AddRelation<T>(name, condition, requires, anonymous, new Caller(file, line), (record, user) =>
            LambdaReader.Read(condition, record, user)
        );

    /// <summary>
    /// Defines a relation with a parameter, which a rule gives a constant or an input: <c>holds(Right.Pay)</c>.
    /// </summary>
    /// <typeparam name="T">The resource, or <see cref="object"/> for every resource.</typeparam>
    /// <typeparam name="TArgument">The type of the parameter.</typeparam>
    /// <inheritdoc cref="Relation{T}"/>
    public PolicyBuilder<TUser> Relation<T, TArgument>(
        string name,
        Expression<Func<T, TUser, TArgument, bool>> condition,
        Expression<Func<TUser, bool>>? requires = null,
        bool anonymous = false,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        var argument = new Variable(1, ClrType.Of(typeof(TArgument)));
        Condition Body(Value record, Value user) => LambdaReader.Read(condition, record, user, argument);

        return AddRelation<T>(name, condition, requires, anonymous, new Caller(file, line), Body, typeof(TArgument));
    }

    /// <summary>
    /// Defines a relation for every resource that depends on the user alone. It is settled in the process, so it may
    /// call any code.
    /// </summary>
    /// <inheritdoc cref="Relation{T}"/>
    public PolicyBuilder<TUser> UserRelation(
        string name,
        Expression<Func<TUser, bool>> condition,
        bool anonymous = false,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) =>
        AddRelation<object>(name, condition, null, anonymous, new Caller(file, line), (_, user) =>
            LambdaReader.Read(condition, user)
        );

    /// <summary>
    /// Defines a relation in which the user acts as one of their role objects, such as their Lecturer record. It fails
    /// when there is none.
    /// </summary>
    /// <typeparam name="T">The resource.</typeparam>
    /// <typeparam name="TActor">The type of the role object.</typeparam>
    /// <param name="name">The name under which rules use it.</param>
    /// <param name="actor">Gives the role object of a user.</param>
    /// <param name="condition">When a role object stands in the relation to a record.</param>
    /// <param name="file">Supplied by the compiler, for explanations.</param>
    /// <param name="line">Supplied by the compiler, for explanations.</param>
    public PolicyBuilder<TUser> RelationAs<T, TActor>(
        string name,
        Expression<Func<TUser, TActor?>> actor,
        Expression<Func<T, TActor, bool>> condition,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
        where TActor : class =>
        AddRelation<T>(name, condition, null, false, new Caller(file, line), (record, user) =>
            LambdaReader.ReadAs(actor, condition, record, user)
        );

    /// <summary>
    /// Defines a relation that holds when it does for any of the user's role objects, such as their Corrector records.
    /// </summary>
    /// <inheritdoc cref="RelationAs{T, TActor}"/>
    public PolicyBuilder<TUser> RelationAsAny<T, TActor>(
        string name,
        Expression<Func<TUser, IEnumerable<TActor>>> actor,
        Expression<Func<T, TActor, bool>> condition,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
        where TActor : class =>
        AddRelation<T>(name, condition, null, false, new Caller(file, line), (record, user) =>
            LambdaReader.ReadAs(actor, condition, record, user)
        );

    /// <summary>
    /// Defines a relation by plain code. It works in checks; a list that needs it throws
    /// <see cref="UntranslatableRuleException"/>. The user is null only when <paramref name="anonymous"/> is true.
    /// </summary>
    /// <inheritdoc cref="Relation{T}"/>
    public PolicyBuilder<TUser> CodeRelation<T>(
        string name,
        Func<T, TUser, bool> condition,
        Expression<Func<TUser, bool>>? requires = null,
        bool anonymous = false,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        ArgumentNullException.ThrowIfNull(condition);
        Expression<Func<T, TUser, bool>> call = (record, user) => condition(record, user);
        return AddRelation<T>(name, "C# code", requires, anonymous, new Caller(file, line), (record, _) =>
            new Comparison(
                Comparator.Equal,
                new HostValue(new HostCode(call, isOpaque: true, takesUser: true), BuiltInTypes.Boolean, [record]),
                Constant.True
            )
        );
    }

    private PolicyBuilder<TUser> AddRelation<T>(
        string name,
        object condition,
        LambdaExpression? requires,
        bool anonymous,
        Caller caller,
        Func<Value, Value, Condition> body,
        Type? parameter = null
    )
    {
        ArgumentNullException.ThrowIfNull(condition);
        Condition Whole(Value record, Value user) =>
            Condition.And(
                anonymous ? Condition.True : new Present(user),
                requires is null ? Condition.True : LambdaReader.Read(requires, user),
                body(record, user)
            );

        _declarations.AddRelation(name, typeof(T), condition, caller, Whole, parameter);
        return this;
    }
}
