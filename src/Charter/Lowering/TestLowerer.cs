using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Lowering;

/// <summary>Lowers single tests for <see cref="Lowerer"/>, all of which help to allow, or all to deny.</summary>
internal sealed class TestLowerer(Schema schema, bool isPositive)
{
    public Condition Lower(Test test) =>
        Finish(
            test switch
            {
                Comparison comparison => Compare(
                    comparison.Comparator,
                    Lower(comparison.Left),
                    Lower(comparison.Right),
                    test.Origin
                ),
                OneOf oneOf => Among(Lower(oneOf.Value), oneOf),
                _ => test.Map(condition => condition, Lower),
            }
        );

    public Condition Lower(Exists exists, Condition loweredBody) =>
        Finish(Exists.Create(Lower(exists.Source), exists.Variable, loweredBody, exists.Origin));

    private Condition Finish(Condition condition)
    {
        if (condition is not Test test)
        {
            return condition.Map(Finish, value => value);
        }

        return test.Children.OfType<Value>().Any(IsNeverThere) ? Condition.False : schema.Finish(test);
    }

    // A rule on a base type may cast `this` to one subtype while the question is about another.
    private static bool IsNeverThere(Value value)
    {
        if (value.Children.OfType<Value>().Any(IsNeverThere))
        {
            return true;
        }

        if (value is not ConvertValue { Type.Kind: TypeKind.Object, Operand.Type.Kind: not TypeKind.String } cast)
        {
            return false;
        }

        var to = ClrType.TypeOf(cast.Type);
        var from = ClrType.TypeOf(cast.Operand.Type);
        return !to.IsInterface && !from.IsInterface && !to.IsAssignableFrom(from) && !from.IsAssignableFrom(to);
    }

    private Value Lower(Value value) =>
        value.Map(Lower) switch
        {
            MemberValue member => schema.Simplify(
                member.Member is ClrMember clr
                    ? new MemberValue(member.Target, clr.SeenFrom(ClrType.TypeOf(member.Target.Type).Unproxied()))
                    : member
            ),
            HostValue host when ShadowReads.MemberOf(host) is { } named => schema.Simplify(named),
            Constant constant => new Constant(
                Scalars.Convert(constant.Content, ClrType.TypeOf(constant.Type))!,
                ClrType.Of(ClrType.TypeOf(constant.Type))
            ),
            ConvertValue conversion
                when ClrType.TypeOf(conversion.Type).IsAssignableFrom(ClrType.TypeOf(conversion.Operand.Type)) =>
                conversion.Operand,
            var other => other,
        };

    private Condition Compare(Comparator comparator, Value left, Value right, Origin? origin)
    {
        // A shift belongs with the parameter: the column stays bare, and an index on it usable.
        if (left is ShiftValue shifted && (right.IsUserOnly || !left.IsUserOnly))
        {
            left = shifted.Operand;
            right = Shift(right, -shifted.By);
        }
        else if (right is ShiftValue other && left.IsUserOnly && !right.IsUserOnly)
        {
            left = Shift(left, -other.By);
            right = other.Operand;
        }

        if (comparator == Comparator.Equal && (left is Constant || (left.IsUserOnly && !right.IsUserOnly)))
        {
            (left, right) = (right, left);
        }

        return left.Type.Kind switch
        {
            TypeKind.Object => SameEntity(left, right, origin),
            TypeKind.Number => Numbers.Compare(comparator, left, right, origin),
            TypeKind.Enum when comparator != Comparator.Equal => EnumOrder.Compare(
                comparator,
                left,
                right,
                origin,
                isPositive,
                schema
            ),
            _ => new Comparison(comparator, left, right, origin),
        };
    }

    private static ShiftValue Shift(Value value, TimeSpan by) =>
        value is ShiftValue inner ? new ShiftValue(inner.Operand, inner.By + by) : new ShiftValue(value, by);

    private Condition SameEntity(Value left, Value right, Origin? origin)
    {
        // Narrowed to a subtype, one side may be of a class that the other can never have.
        if (
            !left.Type.IsA(right.Type)
            && !right.Type.IsA(left.Type)
            && !left.Type.IsInterface
            && !right.Type.IsInterface
        )
        {
            return Condition.False;
        }

        // A key tells apart the objects of one class only, so the side of the wider type must be of the narrower.
        var type = ClrType.Of(ClrType.TypeOf(left.Type.IsA(right.Type) ? left.Type : right.Type).Unproxied());
        Value Typed(Value side) => side.Type.IsA(type) ? side : new ConvertValue(side, type);
        var keys = schema
            .KeyOf(Typed(left), type)
            .Zip(schema.KeyOf(Typed(right), type), (a, b) => Compare(Comparator.Equal, Lower(a), Lower(b), origin))
            .ToList();
        return keys.Count == 0
            ? new Comparison(Comparator.Equal, Typed(left), Typed(right), origin)
            : Condition.And(keys);
    }

    private Condition Among(Value value, OneOf written) =>
        Condition.Or(
            Lowerer.MergeEqualities(
                written.Options.Select(option => Compare(Comparator.Equal, value, Lower(option), written.Origin))
            )
        );
}
