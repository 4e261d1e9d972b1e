using Charter.Import.Conditions;
using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.AnnotationSecurity;

/// <summary>
/// Makes an input of each extra argument that a relation's block takes. Arguments of one name share one.
/// </summary>
/// <param name="definitions">The rights and relations.</param>
/// <param name="types">The types that were given with <c>--type</c>.</param>
/// <param name="report">Takes the warnings.</param>
internal sealed class ExtraArguments(
    DefinitionTable definitions,
    IReadOnlyDictionary<string, string> types,
    ImportReport report
)
{
    private readonly Dictionary<string, Input> _inputs = [];
    private readonly OrderedDictionary<string, Input> _declared = [];
    private readonly RelationNames _names = new();

    // Whether some block reads a member of the argument, so that it is an object and no bare value.
    private readonly HashSet<string> _objects =
    [
        .. definitions.Relations.SelectMany(item => ObjectsIn(item.Definition)),
    ];
    private readonly HashSet<string> _relations = [.. definitions.Relations.Select(item => item.Definition.Name)];

    public IEnumerable<string> Declarations => _declared.Values.Select(input => $"input {input.Name}: {input.Type}");

    public Operand this[string argument] => InputFor(argument).Value;

    /// <summary>Declares the inputs that a definition reads, once it has been translated.</summary>
    public void Declare(Definition definition)
    {
        var read = definition.Block?.Tree().OfType<LocalNode>().Select(local => local.Name) ?? [];
        foreach (var argument in definition.ExtraArguments.Intersect(read))
        {
            var input = InputFor(argument);
            if (_declared.TryAdd(argument, input))
            {
                report.Warn(
                    ImportCode.Assumed,
                    definition.Place,
                    $"The extra argument '{argument}' is written as an input. "
                        + $"Pass {input.What} to access.With(…), or name another type with --type {argument}=TYPE."
                );
            }
        }
    }

    private static IEnumerable<string> ObjectsIn(Definition definition)
    {
        var calls = definition.Block?.Tree().OfType<CallNode>() ?? [];
        var owners = calls
            .Where(call => call.IsPlain && OperandReader.IsAttribute(call.Name))
            .Select(call => call.Receiver);
        return owners.OfType<LocalNode>().Select(local => local.Name).Intersect(definition.ExtraArguments);
    }

    private Input InputFor(string argument)
    {
        if (!_inputs.TryGetValue(argument, out var input))
        {
            input = NewInput(argument);
            _inputs.Add(argument, input);
        }

        return input;
    }

    private Input NewInput(string argument)
    {
        var isFree = _names.For(argument) == argument && !_relations.Contains(argument);
        var name = isFree ? argument : _names.For(argument, "*_input");
        var whole = Operand.Input(name);
        if (types.TryGetValue(argument, out var given))
        {
            return new(name, given, whole, $"a {given}");
        }

        var type = Inflection.Pascal(argument);
        if (_objects.Contains(argument) || definitions.HasResource(argument))
        {
            return new(name, Names.Quote(type), whole, $"a {type}");
        }

        // An input is found by its type, so each bare value needs one of its own.
        return new(name, Names.Quote(type + "Input"), whole.Member("value")!, $"a 'record {type}Input(… Value)'");
    }

    private sealed record Input(string Name, string Type, Operand Value, string What);
}
