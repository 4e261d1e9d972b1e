using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Lowering;

/// <summary>
/// Rewrites a condition so that each comparison is between two plain values of one run-time type. The check, the filter
/// and the interpreter all read the result, so none of them decides what comparing entities, enums or numbers means.
/// </summary>
internal sealed class Lowerer(Schema schema)
{
    public Condition Lower(Condition condition, bool isPositive = true) =>
        condition switch
        {
            Negation negation => Condition.Not(Lower(negation.Operand, !isPositive)),
            Junction { IsAnd: false } any => Condition.Or(
                MergeEqualities(any.Operands.Select(operand => Lower(operand, isPositive)))
            ),
            Comparison comparison => Finish(
                Compare(
                    comparison.Comparator,
                    Lower(comparison.Left),
                    Lower(comparison.Right),
                    comparison.Origin,
                    isPositive
                )
            ),
            OneOf oneOf => Finish(Among(Lower(oneOf.Value), oneOf, isPositive)),
            Present present => Finish(new Present(Lower(present.Value), present.Origin)),
            Exists exists => Finish(
                Exists.Create(Lower(exists.Source), exists.Variable, Lower(exists.Body, isPositive), exists.Origin)
            ),
            Delegation delegation => throw new ArgumentException(
                $"{delegation.Subject.Type} has no relation '{delegation.Name}'."
            ),
            _ => condition.Map(operand => Lower(operand, isPositive), value => value),
        };

    private Condition Finish(Condition condition) =>
        condition is not Test test ? condition.Map(Finish, value => value)
        : test.Children.OfType<Value>().Any(IsNeverThere) ? Condition.False
        : schema.Finish(test);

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
            Constant constant => new Constant(
                Scalars.Convert(constant.Content, ClrType.TypeOf(constant.Type))!,
                ClrType.Of(ClrType.TypeOf(constant.Type))
            ),
            ConvertValue conversion
                when ClrType.TypeOf(conversion.Type).IsAssignableFrom(ClrType.TypeOf(conversion.Operand.Type)) =>
                conversion.Operand,
            var other => other,
        };

    private Condition Compare(Comparator comparator, Value left, Value right, Origin? origin, bool isPositive)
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
            .Zip(schema.KeyOf(Typed(right), type), (a, b) =>
                Compare(Comparator.Equal, Lower(a), Lower(b), origin, isPositive: true)
            )
            .ToList();
        return keys.Count == 0
            ? new Comparison(Comparator.Equal, Typed(left), Typed(right), origin)
            : Condition.And(keys);
    }

    private Condition Among(Value value, OneOf written, bool isPositive) =>
        Condition.Or(
            MergeEqualities(
                written.Options.Select(option =>
                    Compare(Comparator.Equal, value, Lower(option), written.Origin, isPositive)
                )
            )
        );

    /// <summary>Makes one set of <c>x == 1 or x == 2 or …</c>.</summary>
    private static IEnumerable<Condition> MergeEqualities(IEnumerable<Condition> operands)
    {
        foreach (var group in operands.GroupBy(operand => TestedAgainstConstants(operand) ?? (Node)operand))
        {
            if (group.Key is not Value value || group.Count() == 1)
            {
                yield return group.First();
                continue;
            }

            var options = group.SelectMany(test => (test as OneOf)?.Options ?? [(Constant)((Comparison)test).Right]);
            yield return new OneOf(value, [.. options.Distinct()], ((Test)group.First()).Origin);
        }
    }

    private static Value? TestedAgainstConstants(Condition test) =>
        test switch
        {
            Comparison { Right.Type.Kind: TypeKind.Object or TypeKind.Struct } => null,
            Comparison { Comparator: Comparator.Equal, Right: Constant } equality => equality.Left,
            OneOf oneOf => oneOf.Value,
            _ => null,
        };
}
