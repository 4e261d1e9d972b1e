using Charter.Checks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Language.Conditions;
using Charter.Plans;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>A lowered condition, made ready to be written as SQL.</summary>
internal sealed class ModelFilter
{
    private readonly Condition _condition;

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
    public Condition ShapeFor(Interpreter user) => HasLoops ? UserCollections.Unroll(_condition, user) : _condition;

    /// <summary>
    /// The condition for a user with one element in each collection, which has every test that any user's has.
    /// </summary>
    public Condition RepresentativeShape() => HasLoops ? UserCollections.Unroll(_condition, null) : _condition;
}
