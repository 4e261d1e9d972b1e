using Charter.Language.Model;
using Charter.Language.Text;

namespace Charter.Language.Conditions;

/// <summary>
/// A condition with the source text that it came from. It means what its body means, and is kept only for explanations.
/// </summary>
internal sealed class Labelled(Location location, Condition body, Rule? rule = null)
    : Condition((location, rule), [body])
{
    public Location Location { get; } = location;

    public Condition Body { get; } = body;

    /// <summary>The rule, when the label stands for a whole one.</summary>
    public Rule? Rule { get; } = rule;

    public override Condition Map(Func<Condition, Condition> conditions, Func<Value, Value> values) =>
        new Labelled(Location, conditions(Body), Rule);
}
