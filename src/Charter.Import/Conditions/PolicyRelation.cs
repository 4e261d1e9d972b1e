using Charter.Import.Output;
using Charter.Language.Text;

namespace Charter.Import.Conditions;

/// <summary>A relation of the output. It is written only if a rule that is written needs it.</summary>
/// <param name="name">Its name in the policy.</param>
/// <param name="place">Where in the input it comes from.</param>
internal sealed class PolicyRelation(string name, Location place)
{
    public string Name => name;

    public Location Place => place;

    /// <summary>The type that declares it, if that is not the resource of the rule that needs it.</summary>
    public string? Type { get; init; }

    /// <summary>Null while it is left to write by hand.</summary>
    public Clause? Body { get; set; }

    /// <summary>For a relation without a body: what could not be translated.</summary>
    public IReadOnlyList<string> Ruby { get; init; } = [];

    /// <summary>For a relation without a body: why, in a few words.</summary>
    public string Reason { get; init; } = "";

    public LineComments Comments { get; set; } = LineComments.None;

    /// <summary>The line that declares it on the given types. A missing body is reported.</summary>
    public PolicyLine Declare(string types, ImportReport report)
    {
        if (Body is not null)
        {
            return new($"relation {name} = {Body.Text}", Comments);
        }

        report.Leave(place, $"Write the relation '{name}' of {(types == "*" ? "every resource" : types)}: {Reason}.");
        return new($"relation {name}", Comments.With(Lines.ToDo(place, Reason, Ruby)));
    }
}
