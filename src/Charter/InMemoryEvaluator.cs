using System.Linq.Expressions;
using System.Reflection;
using Charter.Checks;
using Charter.Filters;
using Charter.Plans;
using Charter.Reflection;

namespace Charter;

/// <summary>Takes the objects that it is given as they are.</summary>
internal sealed class InMemoryEvaluator : Evaluator
{
    public override ValueTask<bool> Holds(
        Access access,
        Plan plan,
        object record,
        bool async,
        CancellationToken cancellation
    ) => new(plan.Check(record, access));

    public override ValueTask<bool[]> HoldEach(
        Access access,
        Plan[] plans,
        object[] records,
        bool async,
        CancellationToken cancellation
    ) => new([.. plans.Select((plan, i) => plan.Check(records[i], access))]);

    public override ValueTask<T> Run<T>(
        Access access,
        Func<Interpreter, T> read,
        bool async,
        CancellationToken cancellation
    ) => new(read(new Interpreter(access)));

    public override Expression<Func<T, bool>> Filter<T>(Access access, Plan plan) =>
        PortableFilter.For<T>(access, plan);

    public override object? KeyOf(object record) => Conventions.KeyValueOf(record);

    public override IEnumerable<string[]> MembersOf(Type type)
    {
        var symbol = ClrType.Of(type.Unproxied());
        return symbol
            .MemberNames.Select(symbol.FindMember)
            .OfType<ClrMember>()
            .Except(Conventions.KeyOf(symbol.Type))
            .Where(member =>
                member.Info is PropertyInfo { CanWrite: true } or FieldInfo { IsInitOnly: false }
                || (!member.IsMethod && member.Type.Element is not null)
            )
            .GroupBy(member => (member.ForeignKey ?? member).Name, member => member.Name)
            .Select(names => names.ToArray());
    }
}
