using System.Linq.Expressions;
using System.Reflection;
using Charter.Filtering;
using Charter.Planning;
using Charter.Reflection;

namespace Charter.Interpreting;

/// <summary>Where an <see cref="Access"/> gets its facts. This one trusts the objects that it is given; another asks a database.</summary>
internal class Judge
{
    public static Judge Trusting { get; } = new();

    /// <summary>Decides a plan for one record.</summary>
    public virtual ValueTask<bool> Holds(Access access, Plan plan, object record, bool async, CancellationToken cancellation) => new(plan.Check(record, access));

    public virtual ValueTask<bool[]> HoldEach(Access access, Plan[] plans, object[] records, bool async, CancellationToken cancellation) =>
        new([.. plans.Select((plan, i) => plan.Check(records[i], access))]);

    /// <summary>Runs <paramref name="read"/>, again if need be, until the interpreter has had every fact that it can get.</summary>
    public virtual ValueTask<T> Run<T>(Access access, Func<Interpreter, T> read, bool async, CancellationToken cancellation) => new(read(new Interpreter(access)));

    public virtual Expression<Func<T, bool>> Filter<T>(Access access, Plan plan)
        where T : class => PortableFilter.For<T>(access, plan);

    /// <summary>A record's key: one value, an array of several, or null.</summary>
    public virtual object? KeyOf(object record) => Conventions.KeyValueOf(record);

    /// <summary>The members of a type that a save could change, each with all its names: a reference and its foreign key are one.</summary>
    public virtual IEnumerable<string[]> MembersOf(Type type)
    {
        var symbol = ClrType.Of(type.Unproxied());
        return symbol.MemberNames.Select(symbol.FindMember).OfType<ClrMember>().Except(Conventions.KeyOf(symbol.Type))
            .Where(member => member.Info is PropertyInfo { CanWrite: true } or FieldInfo { IsInitOnly: false } || (!member.IsMethod && member.Type.Element is not null))
            .GroupBy(member => (member.ForeignKey ?? member).Name, member => member.Name)
            .Select(names => names.ToArray());
    }
}
