using System.Linq.Expressions;
using Charter.Checks;
using Charter.Plans;

namespace Charter;

/// <summary>
/// Where an <see cref="Access"/> gets its facts: from the objects that it is given, or from a database.
/// </summary>
internal abstract class Evaluator
{
    public static Evaluator InMemory { get; } = new InMemoryEvaluator();

    /// <summary>Decides a plan for one record.</summary>
    public abstract ValueTask<bool> Holds(
        Access access,
        Plan plan,
        object record,
        bool async,
        CancellationToken cancellation
    );

    public abstract ValueTask<bool[]> HoldEach(
        Access access,
        Plan[] plans,
        object[] records,
        bool async,
        CancellationToken cancellation
    );

    /// <summary>
    /// Runs <paramref name="read"/>, again if need be, until the interpreter has had every fact that it can get.
    /// </summary>
    public abstract ValueTask<T> Run<T>(
        Access access,
        Func<Interpreter, T> read,
        bool async,
        CancellationToken cancellation
    );

    public abstract Expression<Func<T, bool>> Filter<T>(Access access, Plan plan)
        where T : class;

    /// <summary>A record's key: one value, an array of several, or null.</summary>
    public abstract object? KeyOf(object record);

    /// <summary>
    /// The members of a type that a save could change, each with all its names: a reference and its foreign key are
    /// one.
    /// </summary>
    public abstract IEnumerable<string[]> MembersOf(Type type);
}
