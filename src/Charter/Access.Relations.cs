using Charter.Checks;
using Charter.Language.Types;
using Charter.Plans;
using Charter.Reflection;

namespace Charter;

// Questions about a relation of the policy, by its name.
public sealed partial class Access
{
    /// <summary>Whether the user stands in a relation of the policy to a record.</summary>
    public bool Is(string relation, object record) =>
        Is(relation, record ?? throw new ArgumentNullException(nameof(record)), async: false, default).Now();

    /// <summary>Whether a relation for every resource, one that depends on the user alone, holds.</summary>
    public bool Is(string relation) => Is(relation, null, async: false, default).Now();

    /// <inheritdoc cref="Is(string, object)"/>
    public ValueTask<bool> IsAsync(string relation, object record, CancellationToken cancellationToken = default) =>
        Is(relation, record ?? throw new ArgumentNullException(nameof(record)), async: true, cancellationToken);

    /// <summary>The plan of a relation to records of a type, or with null of one that needs no record.</summary>
    internal Plan PlanOfRelation(string relation, TypeSymbol? type)
    {
        ArgumentNullException.ThrowIfNull(relation);
        if (Policy.Model.Relations.Find(relation, type ?? BuiltInTypes.AnyResource) is not { } found)
        {
            throw new ArgumentException(
                type is null
                    ? $"The policy has no relation '{relation}' that depends on the user alone. Pass a record."
                    : $"The policy has no relation '{relation}' for {type}.",
                nameof(relation)
            );
        }

        if (found.Parameters.Count > 0)
        {
            throw new ArgumentException(
                $"The relation '{relation}' takes arguments. Ask a relation or a privilege that passes them.",
                nameof(relation)
            );
        }

        return Roles.Plan(new Question(QuestionKind.Relation, found.Name, type ?? ClrType.Of(typeof(NoRecord))));
    }

    private ValueTask<bool> Is(string relation, object? record, bool async, CancellationToken cancellation)
    {
        var plan = PlanOfRelation(relation, record is null ? null : ResourceOf(record).RecordType);
        return record is null or string
            ? WithoutRecord(plan, whenOpen: false, async, cancellation)
            : Evaluator.Holds(this, plan, record, async, cancellation);
    }

    private sealed class NoRecord;
}
