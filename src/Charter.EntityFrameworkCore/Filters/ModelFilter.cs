using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Plans;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>A lowered condition, made ready to be written as SQL.</summary>
internal sealed class ModelFilter
{
    private readonly Condition _condition;
    private List<UntranslatableRuleException>? _inexact;

    public ModelFilter(Condition lowered)
    {
        _condition = UserCollections.ToSets(lowered);
        HasLoops = UserCollections.HasLoops(_condition);
    }

    /// <summary>Whether the SQL depends on how many elements a collection of the user's has.</summary>
    public bool HasLoops { get; }

    public static ModelFilter Of(Plan plan, ModelSchema schema) =>
        plan.Derived(schema, static (plan, schema) => new ModelFilter(plan.Lowered(schema)));

    /// <summary>The condition for one user. Users for whom it is equal share one compiled query.</summary>
    /// <exception cref="UntranslatableRuleException">
    /// SQL could differ from the check, and the edition refuses that.
    /// </exception>
    public Condition ShapeFor(ContextInterpreter user)
    {
        var policy = user.Schema.Policy;
        foreach (var fault in InexactOn(policy.Map))
        {
            if (policy.Refuses(MappingHazards.InexactTest(fault)))
            {
                throw new UntranslatableRuleException(fault.Origin, fault.Cause, MappingHazards.RemedyWithCode(fault));
            }
        }

        return HasLoops ? UserCollections.Unroll(_condition, user) : _condition;
    }

    /// <summary>
    /// The condition for a user with one element in each collection, which has every test that any user's has.
    /// </summary>
    public Condition RepresentativeShape() => HasLoops ? UserCollections.Unroll(_condition, null) : _condition;

    /// <summary>The tests for which SQL could give another answer than the check.</summary>
    public List<UntranslatableRuleException> InexactOn(ModelMap map) =>
        _inexact ??= InexactTests.In(RepresentativeShape(), map);
}
