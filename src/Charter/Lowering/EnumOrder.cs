using System.Collections.Concurrent;
using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Reflection;

namespace Charter.Lowering;

/// <summary>
/// Writes an ordering of enums as a set of members, which is right whether they are stored as numbers or as text. A set
/// cannot hold the numbers that the enum has no name for, so for a record with one of those the answer is the one that
/// denies.
/// </summary>
internal static class EnumOrder
{
    private static readonly ConcurrentDictionary<Range, HostCode> Codes = [];

    public static Condition Compare(
        Comparator comparator,
        Value left,
        Value right,
        Origin? origin,
        bool isPositive,
        Schema schema
    )
    {
        if (schema.IsParameter(left) && schema.IsParameter(right))
        {
            return new Comparison(comparator, left, right, origin);
        }

        // Where it helps to deny, the test is "not among those that fail", which an unnamed value passes.
        var isUpper = !schema.IsParameter(left);
        var value = isUpper ? left : right;
        var bound = isUpper ? right : left;
        var range = new Range(ClrType.TypeOf(value.Type), comparator, isUpper, isPositive);
        var within = Within(range, value, bound, origin, schema);
        return isPositive
            ? within
            : Condition.And(
                new Present(value, origin),
                bound is Constant ? Condition.True : new Present(bound, origin),
                Condition.Not(within)
            );
    }

    /// <summary>Equality of two columns that store an enum differently, member by member.</summary>
    public static Condition EqualByMember(Comparison test)
    {
        var members = Named(ClrType.TypeOf(test.Left.Type)).Select(member => new Constant(member, test.Left.Type));
        return Condition.Or(members.Select(member => Condition.And(Is(test.Left, member), Is(test.Right, member))));

        Comparison Is(Value side, Constant member) => new(Comparator.Equal, side, member, test.Origin);
    }

    private static Condition Within(Range range, Value value, Value bound, Origin? origin, Schema schema)
    {
        Condition Among(object limit) =>
            range.Members(limit) is { Length: > 0 } members
                ? new OneOf(
                    value,
                    [.. members.Cast<object>().Select(member => new Constant(member, value.Type))],
                    origin
                )
                : Condition.False;

        if (bound is Constant constant)
        {
            return Among(constant.Content);
        }

        if (!schema.IsParameter(bound))
        {
            return Condition.Or(
                Named(range.Enum)
                    .Select(limit =>
                        Condition.And(
                            new Comparison(Comparator.Equal, bound, new Constant(limit, bound.Type), origin),
                            Among(limit)
                        )
                    )
            );
        }

        // Variable 1 would be taken for the new values of a change.
        var member = new Variable(value.Free.Select(variable => variable.Index + 1).Append(2).Max(), value.Type);
        var members = new HostValue(Codes.GetOrAdd(range, Code), ClrType.Of(range.Enum.MakeArrayType()), [bound]);
        return Exists.Create(
            members,
            member,
            schema.Finish(new Comparison(Comparator.Equal, value, member, origin)),
            origin
        );
    }

    private static HostCode Code(Range range)
    {
        var known = Named(range.Enum).ToDictionary(limit => limit, range.Members);
        Func<object, Array> members = limit => known.GetValueOrDefault(limit) ?? range.Members(limit);
        var bound = Expression.Parameter(range.Enum);
        var call = Expression.Invoke(Expression.Constant(members), bound.As(typeof(object)));
        return new HostCode(Expression.Lambda(call.As(range.Enum.MakeArrayType()), bound));
    }

    private static IEnumerable<object> Named(Type type) => Enum.GetValues(type).Cast<object>().Distinct();

    private sealed record Range(Type Enum, Comparator Comparator, bool IsUpper, bool Passing)
    {
        public Array Members(object limit)
        {
            var members = Named(Enum)
                .Where(member =>
                    Scalars.Compare(Comparator, IsUpper ? member : limit, IsUpper ? limit : member) == Passing
                )
                .ToArray();
            var typed = Array.CreateInstance(Enum, members.Length);
            members.CopyTo(typed, 0);
            return typed;
        }
    }
}
