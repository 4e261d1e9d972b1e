using System.Numerics;
using Charter.Checks;
using Charter.Language.Conditions;

namespace Charter.Filters;

/// <summary>
/// Removes each loop over one of the user's collections whose body reads the record, since SQL cannot loop over objects
/// in the process. Most become a test against one set parameter. The rest are written out, once per element.
/// </summary>
internal static class UserCollections
{
    public static Condition ToSets(Condition condition) => ToSets(condition, []);

    /// <summary>Whether loops remain, so that the SQL depends on how many elements the user has.</summary>
    public static bool HasLoops(Condition condition) =>
        !condition.IsUserOnly
        && (condition is Exists { Source.IsUserOnly: true } || condition.Children.OfType<Condition>().Any(HasLoops));

    /// <summary>
    /// Writes the remaining loops out for one user. Counts round up to powers of two, so that few SQL texts arise.
    /// </summary>
    /// <param name="condition">The condition.</param>
    /// <param name="user">Null stands for a user with one element in each collection.</param>
    public static Condition Unroll(Condition condition, Interpreter? user)
    {
        if (condition is not Exists { IsUserOnly: false, Source.IsUserOnly: true } loop)
        {
            return condition.IsUserOnly ? condition : condition.Map(operand => Unroll(operand, user), value => value);
        }

        user?.Require(loop.Source, loop.Origin);
        var held = user?.ElementsOnce(loop.Source)!.Count ?? 1;
        var count = (int)BitOperations.RoundUpToPowerOf2((uint)held);
        return Condition.Or(Enumerable.Range(0, count).Select(index => ForElement(loop, index, user)));
    }

    private static Condition ForElement(Exists loop, int index, Interpreter? user)
    {
        var exists = new ElementValue(loop.Source, index, existence: true);
        var element = new ElementValue(loop.Source, index, existence: false);
        var body = ToSets(Substitute(loop, element));
        return Condition.And(new Comparison(Comparator.Equal, exists, Constant.True, loop.Origin), Unroll(body, user));
    }

    private static Condition ToSets(Condition condition, Variable[] local)
    {
        if (IsLocal(condition, local))
        {
            return condition;
        }

        if (condition is not Exists exists || !IsLocal(exists.Source, local))
        {
            return condition.Map(operand => ToSets(operand, local), value => value);
        }

        Variable[] inner = [.. local, exists.Variable];
        return exists.OverCollection
            ? Push(exists, Condition.True, ToSets(exists.Body, inner), inner)
            : Condition.And(
                new Present(exists.Source, exists.Origin),
                ToSets(Substitute(exists, exists.Source), local)
            );
    }

    /// <summary>
    /// "Some element passes <paramref name="filter"/> and <paramref name="body"/>", with the loop moved as far in as it
    /// will go.
    /// </summary>
    private static Condition Push(Exists loop, Condition filter, Condition body, Variable[] local)
    {
        var element = loop.Variable;
        Condition Loop(Condition rest) => Exists.Create(loop.Source, element, Condition.And(filter, rest), loop.Origin);
        Condition Set(Value value, Value selected, Origin? origin) =>
            new InSet(value, new SetValue(loop.Source, element, filter, selected), origin);

        switch (body)
        {
            case var _ when IsLocal(body, local):
                return Loop(body);
            case var _ when !body.Uses(element):
                return Condition.And(Loop(Condition.True), body);
            case Junction { IsAnd: false } any:
                return Condition.Or(any.Operands.Select(operand => Push(loop, filter, operand, local)));
            case Junction all
                when all.Operands.Where(operand => operand.Uses(element) && !IsLocal(operand, local)).ToList()
                    is [var mixed]:
                var rest = all.Operands.Where(operand => operand != mixed).ToLookup(operand => operand.Uses(element));
                return Condition.And([
                    .. rest[false],
                    Push(loop, Condition.And([filter, .. rest[true]]), mixed, local),
                ]);
            case Comparison { Comparator: Comparator.Equal } equal
                when !equal.Left.Uses(element) && IsLocal(equal.Right, local):
                return Set(equal.Left, equal.Right, equal.Origin);
            case Comparison { Comparator: Comparator.Equal } equal
                when !equal.Right.Uses(element) && IsLocal(equal.Left, local):
                return Set(equal.Right, equal.Left, equal.Origin);
            case InSet set when !set.Value.Uses(element):
                return Set(set.Value, set.Set, set.Origin);
            case Exists other
                when !other.Source.Uses(element)
                    && !IsLocal(other.Source, local)
                    && other.Variable.Index != element.Index:
                return Exists.Create(other.Source, other.Variable, Push(loop, filter, other.Body, local), other.Origin);
            default:
                return Loop(body);
        }
    }

    private static bool IsLocal(Node node, Variable[] local) =>
        Array.TrueForAll(node.Free, free => Array.Exists(local, variable => variable.Index == free.Index));

    private static Condition Substitute(Exists exists, Value element) =>
        Substitute(exists.Body, exists.Variable, element);

    private static Condition Substitute(Condition condition, Variable variable, Value element)
    {
        if (!condition.Uses(variable))
        {
            return condition;
        }

        return condition.Map(operand => Substitute(operand, variable, element), value => value.Replace(Replacement));

        Value? Replacement(Value part) => part.Uses(variable) ? (part is Variable ? element : null) : part;
    }
}
