using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;
using static System.Linq.Expressions.Expression;

namespace Charter.Checks;

/// <summary>
/// Compiles the reading of values for <see cref="CheckCompiler"/>. Each member is read once, and a missing value ends
/// its test as false.
/// </summary>
internal sealed class ValueCompiler(Expression access)
{
    private static readonly Expression False = Constant(false);
    private static readonly Expression True = Constant(true);
    private static readonly Expression NotLoaded = Throw(New(typeof(NotLoadedException)), typeof(bool));

    private readonly Dictionary<int, Expression?> _scope = [];

    private Expression User => Property(access, nameof(Access.User));

    public Expression Binding(int index, Expression value, Func<Expression> body)
    {
        var outer = _scope.GetValueOrDefault(index);
        _scope[index] = value;
        var result = body();
        _scope[index] = outer;
        return result;
    }

    /// <summary>A reference whose foreign key is set is present, loaded or not.</summary>
    public Expression IsPresent(Value value) =>
        value is MemberValue { Member: ClrMember { ForeignKey: { } key } reference } member
            ? With(member.Target, target => OrElse(reference.On(target).IsNotNull(), IsSet(key.On(target))))
            : With(value, _ => True);

    /// <summary>
    /// Gives <paramref name="test"/> the value, as an expression that is neither null nor nullable and is cheap to
    /// repeat.
    /// </summary>
    public Expression With(Value value, Func<Expression, Expression> test)
    {
        var type = ClrType.TypeOf(value.Type);
        return value switch
        {
            Variable { Type.Kind: TypeKind.Object } variable => test(_scope[variable.Index]!),
            Variable variable => Let(_scope[variable.Index]!, test),
            Language.Conditions.Constant constant => test(Constant(constant.Content, type)),
            UserValue => Let(User.As(type), test),
            InputValue => Let(Input(type), test, ifNull: NotLoaded),
            ClockValue clock => Let(Clock(clock, type), test),
            ClaimValue claim => With(claim.User, user =>
                Let(Call(user, nameof(ClaimsUser.Claims), null, Constant(claim.Name)), test)
            ),
            MemberValue member => Member(member, test),
            DateSum sum => With(sum.Date, date => With(sum.Duration, by => Let(Sum(sum, date, by), test))),
            ShiftValue shift => With(shift.Operand, operand => Let(Shifted(operand, Constant(shift.By)), test)),
            ConvertValue { Type.Kind: TypeKind.Object, Operand.Type.Kind: not TypeKind.String } cast => With(
                cast.Operand,
                operand => Let(TypeAs(operand, type), test)
            ),
            ConvertValue conversion => With(conversion.Operand, operand => Let(Converted(operand, type), test)),
            HostValue host => Host(host, [], test),
            _ => throw new ArgumentOutOfRangeException(nameof(value)),
        };
    }

    private Expression Input(Type type) =>
        Call(typeof(InputList), nameof(InputList.Find), null, Property(access, nameof(Access.Inputs)), Constant(type))
            .As(type.OrNull());

    private Expression Clock(ClockValue clock, Type type)
    {
        Expression utc = Property(access, nameof(Access.UtcNow));
        utc = clock.IsToday ? Property(utc, nameof(DateTime.Date)) : utc;
        return type == typeof(DateOnly)
            ? Call(typeof(DateOnly), nameof(DateOnly.FromDateTime), null, utc)
            : utc.As(type);
    }

    private static Expression Sum(DateSum sum, Expression date, Expression duration) =>
        Call(
                typeof(DateSums),
                nameof(DateSums.Add),
                null,
                date.As(typeof(object)),
                duration,
                Constant(sum.IsSubtracted)
            )
            .As(date.Type);

    private static Expression Shifted(Expression date, Expression by) =>
        Call(((Func<object, TimeSpan, object>)Scalars.Shift).Method, date.As(typeof(object)), by).As(date.Type);

    private static Expression Converted(Expression operand, Type type)
    {
        if (operand.Type == typeof(string) && ClaimParsers.For(type) is { } parse)
        {
            return Call(parse, operand);
        }

        var isWider =
            type == typeof(decimal)
            || type == typeof(double)
            || (type == typeof(long) && operand.Type != typeof(ulong));
        if (Scalars.IsInteger(operand.Type) && isWider)
        {
            return operand.As(type);
        }

        var convert = ((Func<object, Type, object?>)Scalars.Convert).Method;
        return Call(convert, operand.As(typeof(object)), Constant(type)).As(type.OrNull());
    }

    private Expression Member(MemberValue value, Func<Expression, Expression> test)
    {
        var member = (ClrMember)value.Member;
        if (
            Schema.ForeignKeyFor(value) is { } foreignKey
            && value.Target is MemberValue { Member: ClrMember reference } hop
        )
        {
            // `Owner.Id` needs no Owner: the foreign key says the same.
            var key = member.DeclaredType.OrNull();
            return With(hop.Target, owner =>
            {
                var loaded = Variable(reference.DeclaredType);
                var stored = Condition(IsSet(foreignKey.On(owner)), foreignKey.On(owner).As(key), Default(key));
                return Let(
                    Block(
                        [loaded],
                        Condition(Assign(loaded, reference.On(owner)).IsNotNull(), member.On(loaded).As(key), stored)
                    ),
                    test
                );
            });
        }

        Expression? IfNull(Expression target)
        {
            if (value.Type.Kind == TypeKind.Collection)
            {
                return NotLoaded;
            }

            return member.ForeignKey is { } set ? AndAlso(IsSet(set.On(target)), NotLoaded) : null;
        }

        return With(value.Target, target => Let(member.On(target), test, IfNull(target)));
    }

    private Expression Host(HostValue host, List<Expression> arguments, Func<Expression, Expression> test)
    {
        var code = (HostCode)host.Code;
        return arguments.Count < host.Arguments.Count
            ? With(host.Arguments[arguments.Count], argument => Host(host, [.. arguments, argument], test))
            : Let(
                code.Inline(code.TakesUser ? [.. arguments, User] : arguments),
                test,
                ifNull: host.Type.Kind == TypeKind.Collection ? NotLoaded : null
            );
    }

    private static BlockExpression Let(Expression value, Func<Expression, Expression> test, Expression? ifNull = null)
    {
        var local = Variable(value.Type);
        var body =
            !value.Type.CanBeNull() ? test(local)
            : value.Type.IsValueType
                ? Condition(Property(local, "HasValue"), test(Call(local, "GetValueOrDefault", null)), ifNull ?? False)
            : Condition(local.IsNotNull(), test(local), ifNull ?? False);
        return Block([local], Assign(local, value), body);
    }

    private static Expression IsSet(Expression key) =>
        Scalars.IsInteger(key.Type.Plain()) || key.Type.Plain() == typeof(Guid)
            ? Let(key, value => NotEqual(value, Default(value.Type)))
            : Call(((Func<object?, bool>)Conventions.IsSet).Method, key.As(typeof(object)));

    /// <summary>
    /// Hands a check to the interpreter, which goes on past what is not loaded, and names it if the answer needs it.
    /// </summary>
    internal sealed class NotLoadedException : Exception;
}
