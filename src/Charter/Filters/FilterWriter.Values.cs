using System.ComponentModel.DataAnnotations.Schema;
using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Filters;

// How values are written. Each adds to `tests` what must hold for its path not to cross a null.
internal partial class FilterWriter
{
    protected virtual IEnumerable<Expression> NotNull(Expression value)
    {
        var isCast = value is UnaryExpression { NodeType: ExpressionType.Convert, Type.IsValueType: false };
        var isRow = value is ParameterExpression && ClrType.Of(value.Type).Kind == TypeKind.Object;
        return !value.Type.CanBeNull() || isCast || isRow ? [] : [value.IsNotNull()];
    }

    /// <summary>Reads a member of <paramref name="target"/>, which is not null.</summary>
    protected virtual Expression Member(MemberValue value, Expression target)
    {
        var member = (ClrMember)value.Member;
        return member.Info is null || Attribute.IsDefined(member.Info, typeof(NotMappedAttribute))
            ? throw NotMapped(value)
            : member.On(target);
    }

    /// <summary>Whether the database can hold objects of a subtype at all.</summary>
    protected virtual bool IsStored(Type type) => true;

    protected UntranslatableRuleException NotMapped(MemberValue value) =>
        Untranslatable(
            $"{value.Target.Type}.{value.Member.Name} is not mapped to the database.",
            "Map it, or write the rule with the members that it is computed from."
        );

    protected virtual Expression Write(Value value, List<Expression> tests)
    {
        var type = ClrType.TypeOf(value.Type);
        switch (value)
        {
            case { IsUserOnly: true }:
                return Supplied(value, tests, null);
            case Variable variable:
                return _scope[variable.Index]!;
            case MemberValue member:
                return Member(member, Plain(member.Target, tests));
            case ShiftValue shift:
                var date = Plain(shift.Operand, tests);
                return type == typeof(DateOnly)
                    ? Expression.Call(date, nameof(DateOnly.AddDays), null, Expression.Constant(shift.By.Days))
                    : Expression.Call(
                        date,
                        nameof(DateTime.AddSeconds),
                        null,
                        Expression.Constant(shift.By.TotalSeconds)
                    );
            case DateSum sum:
                var operation = sum.IsSubtracted ? ExpressionType.Subtract : ExpressionType.Add;
                return Expression.MakeBinary(operation, Plain(sum.Date, tests), Plain(sum.Duration, tests));
            case ConvertValue { Type.Kind: TypeKind.Object } cast:
                var target = Tested(cast.Operand, tests);
                tests.Add(IsStored(type) ? Expression.TypeIs(target, type) : Expression.Constant(false));
                return target.As(type);
            case ConvertValue widening:
                var number = Write(widening.Operand, tests);
                return number.As(number.Type.CanBeNull() ? type.OrNull() : type);
            case HostValue { Code: HostCode { IsOpaque: false } code } host:
                return code.Inline([
                    .. host.Arguments.Select(argument =>
                        argument.Type.Element is null ? Tested(argument, tests) : Write(argument, tests)
                    ),
                ]);
            default:
                throw Untranslatable(
                    "it is plain C# code, which cannot become SQL.",
                    "Supply it with Relation, as an expression, or check the records one by one."
                );
        }
    }

    /// <summary>The value, with its own null test added.</summary>
    protected Expression Tested(Value value, List<Expression> tests)
    {
        var written = Write(value, tests);
        if (!value.IsUserOnly)
        {
            tests.AddRange(NotNull(written));
        }

        return written;
    }

    /// <summary>
    /// A value that the process supplies: a literal, or a parameter with a flag if it can be missing.
    /// </summary>
    protected Expression Supplied(Value value, List<Expression> flags, Func<object, object>? adapt)
    {
        var type = ClrType.TypeOf(value.Type);
        var isPlain = value.Type.Kind is not (TypeKind.Object or TypeKind.Struct or TypeKind.Collection);
        if (value is Constant constant && isPlain)
        {
            return Expression.Constant(adapt?.Invoke(constant.Content) ?? constant.Content, type);
        }

        var missable = CanBeMissing(value);
        if (missable)
        {
            flags.Add(Parameter(new Present(value, Origin), typeof(bool)));
        }

        return Parameter(value, missable && !isPlain ? type.OrNull() : type, adapt);
    }

    protected Expression Plain(Value value, List<Expression> tests)
    {
        var written = Tested(value, tests);
        return written.Type == written.Type.Plain() ? written : Expression.Property(written, "Value");
    }

    // The user is there: for nobody, the expander has already made these tests false.
    private static bool CanBeMissing(Value value) =>
        value switch
        {
            UserValue or InputValue or Constant or ClockValue => false,
            DateSum sum => CanBeMissing(sum.Date) || CanBeMissing(sum.Duration),
            ShiftValue shift => CanBeMissing(shift.Operand),
            DerivedValue derived => derived.CanBeMissing || CanBeMissing(derived.Operand),
            MemberValue { Member: ClrMember member } path => member.DeclaredType.CanBeNull()
                || CanBeMissing(path.Target),
            HostValue { Code: HostCode code } host => code.Lambda.ReturnType.CanBeNull()
                || host.Arguments.Any(CanBeMissing),
            _ => true,
        };
}
