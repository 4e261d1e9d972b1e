using System.Collections.Concurrent;
using Charter.Checks;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;

namespace Charter.Plans;

/// <summary>
/// One question, expanded for one set of roles, with the readings of it that have been needed so far.
/// </summary>
internal sealed class Plan
{
    private readonly ConcurrentDictionary<(object, Type), object> _derived = new(concurrencyLevel: 1, capacity: 3);

    public Plan(Condition condition, TypeSymbol type)
    {
        Condition = condition;
        Type = type;
        Check = (record, access) =>
        {
            Check = CheckCompiler.Compile(Lowered(Schema.ForObjects), ClrType.TypeOf(type));
            return Check(record, access);
        };
    }

    /// <summary>
    /// A condition over <see cref="Variable"/> 0, and for a change also over <see cref="Variable"/> 1.
    /// </summary>
    public Condition Condition { get; }

    public TypeSymbol Type { get; }

    /// <summary>The check on objects in memory. It compiles itself when it is first called.</summary>
    public Func<object, Access, bool> Check { get; private set; }

    public Condition Lowered(Schema schema) =>
        Derived(schema, static (plan, schema) => new Lowerer(schema).Lower(plan.Condition));

    /// <summary>
    /// What <paramref name="make"/> derives from this plan, made once for each key and type of result.
    /// </summary>
    public T Derived<TKey, T>(TKey key, Func<Plan, TKey, T> make)
        where TKey : class
        where T : class =>
        (T)(
            _derived.TryGetValue((key, typeof(T)), out var known)
                ? known
                : _derived.GetOrAdd((key, typeof(T)), make(this, key))
        );
}
