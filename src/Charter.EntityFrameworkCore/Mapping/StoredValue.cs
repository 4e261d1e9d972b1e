using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>The stored row of an entity that the process holds, such as the user.</summary>
internal sealed class StoredValue(Value entity, bool isUnfiltered) : Value(entity.Type, isUnfiltered, entity, Database)
{
    /// <summary>A variable that nothing binds. Using it keeps a value from counting as known to the process.</summary>
    public static Variable Database { get; } = new(-1, BuiltInTypes.Unknown);

    public Value Entity { get; } = entity;

    /// <summary>True when the row counts even if one of the app's query filters hides it.</summary>
    public bool IsUnfiltered { get; } = isUnfiltered;

    public override Value Map(Func<Value, Value> map) => new StoredValue(map(Entity), IsUnfiltered);
}
