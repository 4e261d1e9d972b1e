using Charter.Import.Output;
using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>Goes through an <c>authorizationrules.rb</c> as the gem's reader would, mistakes included.</summary>
internal sealed partial class RulesReader(RubyFile file, RuleSet rules, ImportReport report) : RubyWalker(file, report)
{
    private static readonly string[] TopCalls = ["authorization", "privileges", "contexts"];
    private static readonly string[] PrivilegeCalls = ["privilege", "includes"];
    private static readonly string[] RuleCalls =
    [
        "role",
        "includes",
        "title",
        "description",
        "has_omnipotence",
        "has_permission_on",
        "to",
        "if_attribute",
        "if_permitted_to",
    ];

    private static readonly string[] Operators =
    [
        "is",
        "is_not",
        "contains",
        "does_not_contain",
        "intersects_with",
        "is_in",
        "is_not_in",
        "lt",
        "lte",
        "gt",
        "gte",
        "id_in_scope",
    ];

    private static readonly HashSet<string> Vocabulary = [.. TopCalls, .. PrivilegeCalls, .. RuleCalls, .. Operators];

    // What every Ruby object answers to, so that the gem would not take it for a misspelling.
    private static readonly HashSet<string> RubysOwn =
    [
        "Array",
        "Integer",
        "String",
        "__FILE__",
        "__dir__",
        "binding",
        "defined?",
        "eval",
        "exit",
        "extend",
        "fail",
        "format",
        "instance_eval",
        "instance_exec",
        "instance_variable_get",
        "lambda",
        "load",
        "loop",
        "p",
        "pp",
        "print",
        "proc",
        "public_send",
        "puts",
        "raise",
        "rand",
        "require",
        "require_dependency",
        "require_relative",
        "respond_to?",
        "send",
        "sprintf",
        "warn",
    ];

    private string[] _calls = TopCalls;
    private GemPrivilege? _privilege;

    /// <summary>Adds what the file defines to the rules of the files before it.</summary>
    public void Read()
    {
        rules.Methods.UnionWith(OwnMethods);
        OwnMethods.UnionWith(rules.Methods);
        Run(File.Statements, new());
        rules.Entries.Add(new CommentEntry { Comments = File.Comments.TakeRest(File.Input.Text.Length) });
    }

    protected override bool IsOfTheGem(CallNode call) => call.Receiver is null && Vocabulary.Contains(call.Name);

    protected override RubyValue ValueOfCall(CallNode call, Scope scope)
    {
        if (Operators.Contains(call.Name) && !OwnMethods.Contains(call.Name))
        {
            return new DeferredValue(call, scope);
        }

        if (!IsOfTheGem(call))
        {
            RefuseIfUnknown(call, Operators);
        }

        return UnknownValue.Instance;
    }

    protected override bool Assign(AssignmentNode assignment, Scope scope)
    {
        if (!SetsDefaultRole(assignment))
        {
            return base.Assign(assignment, scope);
        }

        if (assignment.Sign != "=" || Values.Evaluate(assignment.Value, scope) is not TextValue role)
        {
            return false;
        }

        rules.DefaultRole = new SymbolValue(role.Text);
        rules.Entries.Add(new DefaultRoleEntry { Comments = CommentsOf(assignment) });
        return true;
    }

    protected override void Keep(RubyNode statement, Scope scope)
    {
        if (statement.Tree().Any(SetsDefaultRole))
        {
            rules.DefaultRole = UnknownValue.Instance;
        }

        // It may add a condition, so without it the rule could grant more.
        var isHarmless = statement is AssignmentNode && !statement.Tree().OfType<CallNode>().Any(MayAddCondition);
        if (!isHarmless && _openRules.TryPeek(out var rule))
        {
            var comments = File.Comments.TakeAround(statement.Start, statement.End);
            (_rule ?? rule).Conditions.Add(new(statement, scope) { Comments = comments });
        }
        else if (AsComment(statement) is { } line)
        {
            Add(new CommentEntry { Comments = line.Comments });
        }
    }

    protected override bool Follow(CallNode call, Scope scope)
    {
        if (call.Receiver is not (null or OpaqueNode { Keyword: "self" }) || OwnMethods.Contains(call.Name))
        {
            return false;
        }

        if (!_calls.Contains(call.Name))
        {
            return IsOfTheGem(call)
                ? Refuse(call, $"'{call.Name}' is in the wrong place.", PlaceFor(call.Name))
                : RefuseIfUnknown(call, _calls);
        }

        var arguments = Values.EvaluateAll(call.Arguments, scope);
        var passesBlock = call.Arguments.Any(argument => argument is OperatorNode { Name: "&", Children.Length: 1 });
        if (passesBlock)
        {
            return false;
        }

        return call.Name switch
        {
            "authorization" => Section(call, scope, RuleCalls),
            "privileges" => Section(call, scope, PrivilegeCalls),
            "contexts" => Ignore(call, "The gem does nothing with a 'contexts' block."),
            "privilege" => Privilege(call, arguments, scope),
            "includes" when _calls == PrivilegeCalls => _privilege is null
                ? Misplaced(call, "privilege")
                : IncludePrivileges(call, arguments),
            "role" => Role(call, arguments, scope),
            "to" or "if_attribute" or "if_permitted_to" => InRule(call, arguments, scope),
            _ => _role is null ? Misplaced(call, "role") : InRole(call, _role, arguments, scope),
        };
    }

    private static bool MayAddCondition(CallNode call) => call.Receiver is null or OpaqueNode;

    private static bool SetsDefaultRole(RubyNode node) =>
        node is AssignmentNode { Target: CallNode { Name: "default_role" } setter }
        && setter.Receiver is ConstantNode { Path: "Authorization" };

    private static bool IsKnown(IEnumerable<RubyValue> values) =>
        !ListValue.Flatten(values).Any(value => value is UnknownValue or ConstantValue);

    private static string PlaceFor(string name) =>
        name switch
        {
            "privilege" => "Move it into a 'privileges' block.",
            _ when TopCalls.Contains(name) => "Move it to the top level of the file.",
            _ when Operators.Contains(name) => "Use it as a value of 'if_attribute'.",
            _ => "Move it into an 'authorization' block.",
        };

    private static HashValue TakeOptions(List<RubyValue> arguments)
    {
        if (arguments is not [.., HashValue options])
        {
            return new([]);
        }

        arguments.RemoveAt(arguments.Count - 1);
        return options;
    }

    private void Add(Entry entry) => (_role?.Entries ?? rules.Entries).Add(entry);

    private LineComments CommentsOf(RubyNode node) =>
        File.Comments.Take(node.Start, node is CallNode { Block: { } block } ? block.Start : node.End);

    private bool Refuse(CallNode call, string message, string remedy)
    {
        Report.Error(ImportCode.RefusedByGem, PlaceOf(call), message, remedy);
        return true;
    }

    private bool Misplaced(CallNode call, string block) =>
        Refuse(
            call,
            $"The gem refuses '{call.Name}' here, where no '{block}' block is open.",
            $"Move it into one, and before any '{block}' block nested in that."
        );

    private bool RefuseIfUnknown(CallNode call, IEnumerable<string> expected)
    {
        if (RubysOwn.Contains(call.Name) || OwnMethods.Contains(call.Name))
        {
            return false;
        }

        var remedy = call.Name is "user" or "object"
            ? $"It is known only inside a block, as in 'is {{ {call.Name} }}'."
            : Report.Diagnostics.Suggest(call.Name, expected, $"Here it knows: {string.Join(", ", expected)}.");
        Report.Error(ImportCode.UnknownCall, PlaceOf(call), $"The gem has no '{call.Name}'.", remedy);
        return true;
    }

    private bool Ignore(CallNode call, string reason)
    {
        Values.CountWork(call.End - call.Start, call);
        Report.Warn(ImportCode.IgnoredByGem, PlaceOf(call), reason + " It is kept as a comment.");
        var ruby = File.Quote(call).SelectMany(line => Lines.Commented(" " + line));
        Add(new CommentEntry { Comments = File.Comments.TakeAround(call.Start, call.End).With(ruby) });
        return true;
    }

    private void WarnOfOptions(HashValue options, string call, params string[] known)
    {
        var ignored = options.Entries.Where(entry => entry.Key is not SymbolValue key || !known.Contains(key.Text));
        foreach (var option in ignored)
        {
            var remedy =
                option.Key is SymbolValue { Text: "includes" } && call == "role"
                    ? "Write 'includes' in the role's block."
                    : $"It knows :{string.Join(" and :", known)}.";
            Report.Warn(
                ImportCode.IgnoredByGem,
                PlaceOf(option.Node),
                $"The gem ignores the option {Evaluator.Inspect(option.Key)} of '{call}', and so does the import. "
                    + $"{remedy}"
            );
        }
    }

    /// <summary>
    /// The symbols among the values. The gem compares names with symbols, so nothing else ever matches.
    /// </summary>
    private List<SourceName> Symbols(IEnumerable<RubyValue> values, CallNode call, string what)
    {
        List<SourceName> names = [];
        foreach (var value in values)
        {
            if (value is SymbolValue { Text: var name } && !string.IsNullOrWhiteSpace(name))
            {
                names.Add(new(name, PlaceOf(call)));
                continue;
            }

            var remedy = value is ListValue ? "List the symbols without the brackets" : "Write a symbol";
            Report.Warn(
                ImportCode.IgnoredByGem,
                PlaceOf(call),
                $"In the gem, the {what} {Lines.Shorten(Evaluator.Inspect(value))} is not a symbol and never matches, "
                    + $"so it is left out. {remedy} if it should count."
            );
        }

        return names;
    }

    /// <summary>
    /// The privileges of <c>:to</c> or <c>includes</c>, where ae_declarative_authorization takes strings too.
    /// </summary>
    private List<SourceName> Privileges(IReadOnlyList<RubyValue> values, CallNode call)
    {
        if (values.OfType<StringValue>().FirstOrDefault() is { } first)
        {
            Report.Warn(
                ImportCode.Assumed,
                PlaceOf(call),
                $"The privilege {Lines.Shorten(Evaluator.Inspect(first))} is a string. It counts, as in "
                    + "ae_declarative_authorization since 0.8.0. "
                    + "Remove it if your version of the gem never granted it."
            );
        }

        return Symbols(
            values.Select(value => value is StringValue text ? new SymbolValue(text.Text) : value),
            call,
            "privilege"
        );
    }

    private bool Section(CallNode call, Scope scope, string[] calls)
    {
        if (call.Block is not { } block)
        {
            return Refuse(call, $"'{call.Name}' has no block.", "Add 'do' and 'end'.");
        }

        Add(new CommentEntry { Comments = CommentsOf(call).With([""]) });
        _calls = calls;
        Run(block.Children, new(scope));
        _calls = TopCalls;
        Add(new CommentEntry { Comments = File.Comments.TakeRest(block.End).With([""]) });
        return true;
    }

    private bool Privilege(CallNode call, List<RubyValue> arguments, Scope scope)
    {
        var options = TakeOptions(arguments);
        var included = options["includes"] switch
        {
            null or NilValue => [],
            ListValue list => list.Items,
            var one => [one],
        };
        if (!IsKnown([.. arguments, .. included]))
        {
            return false;
        }

        if (arguments.Count is 0 or > 2)
        {
            return Refuse(
                call,
                "'privilege' takes a name, and at most one context.",
                "Write one 'privilege' for each context."
            );
        }

        WarnOfOptions(options, "privilege", "includes");
        var names = arguments is [SymbolValue] or [SymbolValue, SymbolValue or NilValue]
            ? arguments.OfType<SymbolValue>().ToList()
            : [];
        if (names.Count == 0 || names.Exists(name => string.IsNullOrWhiteSpace(name.Text)))
        {
            return Ignore(call, "In the gem, a privilege or context that is not one symbol never matches.");
        }

        var declared = Symbols(names, call, "name");
        var privilege = new GemPrivilege(declared[0], declared.ElementAtOrDefault(1)) { Comments = CommentsOf(call) };
        _privilege = privilege;
        Add(privilege);
        if (call.Block is { } block)
        {
            Run(block.Children, new(scope));
            privilege.Comments = privilege.Comments.Then(File.Comments.TakeRest(block.End));
        }

        privilege.Includes.AddRange(Privileges(included, call));
        _privilege = null;
        return true;
    }

    // Unlike the `includes` of a role, this one does not flatten arrays.
    private bool IncludePrivileges(CallNode call, List<RubyValue> arguments)
    {
        if (!IsKnown(arguments))
        {
            return false;
        }

        _privilege!.Includes.AddRange(Privileges(arguments, call));
        _privilege.Comments = _privilege.Comments.Then(CommentsOf(call));
        return true;
    }
}
