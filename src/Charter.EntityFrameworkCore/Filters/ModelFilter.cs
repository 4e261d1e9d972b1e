using Charter.EntityFrameworkCore.Mapping;
using Charter.Filtering;
using Charter.Interpreting;
using Charter.Language.Conditions;
using Charter.Planning;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>A lowered condition, made ready to be written as SQL.</summary>
internal sealed class ModelFilter
{
    private readonly Condition _condition;
    private readonly bool _hasLoops;

    public ModelFilter(Condition lowered)
    {
        _condition = UserCollections.ToSets(lowered);
        _hasLoops = UserCollections.HasLoops(_condition);
    }

    public static ModelFilter Of(Plan plan, ModelSchema schema) => plan.Reading(schema, static (plan, schema) => new ModelFilter(plan.Lowered(schema)));

    /// <summary>The condition for one user. Users for whom it is equal share one compiled query.</summary>
    public Condition ShapeFor(Interpreter user) => _hasLoops ? UserCollections.Unroll(_condition, user) : _condition;

    /// <summary>The condition for a user with one element in each collection, which has every test that any user's has.</summary>
    public Condition Typical() => _hasLoops ? UserCollections.Unroll(_condition, null) : _condition;
}
