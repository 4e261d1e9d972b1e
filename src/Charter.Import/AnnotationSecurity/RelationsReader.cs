using Charter.Import.Output;
using Charter.Import.Ruby;

namespace Charter.Import.AnnotationSecurity;

/// <summary>Reads a <c>relations.rb</c> into the definitions.</summary>
internal sealed class RelationsReader(RubyFile file, DefinitionTable definitions, ImportReport report)
    : RubyWalker(file, report)
{
    // Inside define_relations any other name is a resource or a relation.
    private static readonly HashSet<string> RubysOwn =
    [
        "require",
        "require_relative",
        "load",
        "puts",
        "p",
        "print",
        "raise",
        "send",
        "eval",
        "instance_eval",
        "loop",
        "extend",
    ];

    private static readonly string[] Flags = ["system", "resource", "pretest"];
    private static readonly string[] Options = ["is", "as", "require_credential", "require_user"];

    private bool _inDefinitions;
    private List<string>? _resources;

    // The comments above blocks that have not had a relation yet.
    private LineComments _pending = LineComments.None;

    public void Read()
    {
        Run(File.Statements, new());
        definitions.LooseComments.Add(_pending.Then(File.Comments.TakeRest(File.Input.Text.Length)));
    }

    protected override bool IsOfTheGem(CallNode call) =>
        call.Receiver is null && call.Name is "resource" or "resources";

    protected override RubyValue ValueOfCall(CallNode call, Scope scope) => UnknownValue.Instance;

    protected override void Keep(RubyNode statement, Scope scope)
    {
        foreach (var call in statement.Tree().OfType<CallNode>().Where(call => !call.IsPlain))
        {
            definitions.MaybeDefined.TryAdd(call.Name, PlaceOf(statement));
        }

        if (AsComment(statement) is { } line)
        {
            definitions.LooseComments.Add(line.Comments);
        }
    }

    protected override bool Follow(CallNode call, Scope scope)
    {
        if (!_inDefinitions)
        {
            var opensDefinitions =
                call is { Receiver: ConstantNode { Path: "AnnotationSecurity" }, Name: "define_relations" };
            if (!opensDefinitions || NamesIn(call, scope) is not { } named)
            {
                return false;
            }

            _inDefinitions = true;
            Open(call, named.Count > 0 ? named : null, scope);
            _inDefinitions = false;
            return true;
        }

        if (call.Receiver is null && (RubysOwn.Contains(call.Name) || OwnMethods.Contains(call.Name)))
        {
            return false;
        }

        if (_resources is not null)
        {
            return call.Receiver is null && Define(call, _resources, scope);
        }

        return call.Receiver switch
        {
            null => ResourcesOf(call, scope) is { } resources && Open(call, resources, scope),
            CallNode { Receiver: null, Block: null } owner => ResourcesOf(owner, scope) is { } resources
                && Define(call, resources, scope),
            _ => false,
        };
    }

    private List<string>? NamesIn(CallNode call, Scope scope)
    {
        var names = Values.EvaluateAll(call.Arguments, scope).ConvertAll(name => (name as TextValue)?.Text ?? "");
        return names.Exists(string.IsNullOrWhiteSpace) ? null : names;
    }

    private List<string>? ResourcesOf(CallNode call, Scope scope)
    {
        if (call.Name is "resource" or "resources")
        {
            return NamesIn(call, scope);
        }

        if (call.Arguments.Count == 0)
        {
            return [call.Name];
        }

        var remedy = Report.Diagnostics.Suggest(
            call.Name,
            ["resource", "resources"],
            "Put relations inside 'resource :name do' or 'all_resources do'."
        );
        Report.Error(ImportCode.UnknownCall, PlaceOf(call), $"The gem has no '{call.Name}' here.", remedy);
        return [];
    }

    private bool Open(CallNode call, List<string>? resources, Scope scope)
    {
        if (call.Block is { } block)
        {
            _pending = _pending.Then(File.Comments.Take(call.Start, block.Start));
            _resources = resources;
            Run(block.Children, new(scope));
            _resources = null;
        }

        return true;
    }

    private bool Define(CallNode call, List<string> resources, Scope scope)
    {
        var arguments = Values.EvaluateAll(call.Arguments, scope);
        var name = call.Name;
        if (name == "define_relation" && arguments is [TextValue given, .. var rest])
        {
            name = given.Text;
            arguments = rest;
        }

        var options = arguments.OfType<HashValue>().FirstOrDefault() ?? new([]);
        var values = arguments.Concat(options.Entries.Select(entry => entry.Value));
        if (values.Any(value => value is UnknownValue or ConstantValue))
        {
            return false;
        }

        var flag = arguments.OfType<SymbolValue>().FirstOrDefault(symbol => Flags.Contains(symbol.Text));
        var text = call.Block is null ? arguments.OfType<StringValue>().FirstOrDefault() : null;
        var unexpected = arguments.Where(value =>
            value is not NilValue && value != options && value != flag && value != text
        );
        var unknownKeys = options
            .Entries.Select(entry => entry.Key)
            .Where(key => key is not SymbolValue symbol || !Options.Contains(symbol.Text));
        if (unexpected.Concat(unknownKeys).FirstOrDefault() is { } wrong)
        {
            RefuseArgument(call, name, wrong);
            return true;
        }

        var isRole = (options["is"] as TextValue)?.Text;
        var asRole = (options["as"] as TextValue)?.Text;
        var side = flag?.Text switch
        {
            "system" => Side.System,
            "pretest" => Side.Pretest,
            _ => Side.Record,
        };
        var definition = new Definition(name, side, PlaceOf(call))
        {
            Source = File.Quote(call),
            Comments = _pending.Then(File.Comments.Take(call.Start, call.End)),
            Condition = text is null ? null : ConditionString.Parse(text.Text, PlaceOf(call)),
            Block = call.Block,
            Known = node => Values.Evaluate(node, Hiding(call.Block, scope)),
            Is = isRole,
            As = asRole,
            RequiresUser =
                (isRole ?? asRole) is not null
                || (options["require_credential"] ?? options["require_user"]) is not BooleanValue { Value: false },
        };
        _pending = LineComments.None;
        foreach (var resource in resources)
        {
            definitions.AddResource(new(resource, definition.Place));
            definitions.Add(resource, definition);
        }

        return true;
    }

    private void RefuseArgument(CallNode call, string relation, RubyValue argument)
    {
        var remedy = Report.Diagnostics.Suggest(
            (argument as TextValue)?.Text ?? "",
            [.. Flags, .. Options],
            "It takes a string or a block, one flag, and :is, :as and :require_credential."
        );
        var shown = Lines.Shorten(Evaluator.Inspect(argument));
        Report.Error(
            ImportCode.RefusedByGem,
            PlaceOf(call),
            $"The gem refuses {shown} in the relation '{relation}'.",
            remedy
        );
    }

    // A block's parameters hide variables of the same name.
    private static Scope Hiding(BlockNode? block, Scope outer)
    {
        var scope = new Scope(outer);
        foreach (var name in block?.Parameters ?? [])
        {
            scope.Declare(name, UnknownValue.Instance);
        }

        return scope;
    }
}
