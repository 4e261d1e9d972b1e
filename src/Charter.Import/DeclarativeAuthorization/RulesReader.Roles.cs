using Charter.Import.Ruby;

namespace Charter.Import.DeclarativeAuthorization;

// The calls inside an `authorization` block.
internal sealed partial class RulesReader
{
    // The rules whose blocks are open. The gem tracks only one, _rule, and forgets it when a nested block ends.
    private readonly Stack<GemRule> _openRules = [];
    private GemRule? _rule;
    private GemRole? _role;

    // The rules that name a privilege, even one that never matches.
    private readonly HashSet<GemRule> _withPrivilege = [];

    private bool Role(CallNode call, List<RubyValue> arguments, Scope scope)
    {
        var options = TakeOptions(arguments);
        if (!IsKnown(arguments))
        {
            return false;
        }

        if (arguments is not [TextValue name] || string.IsNullOrWhiteSpace(name.Text))
        {
            return Refuse(
                call,
                "'role' takes one name.",
                "Write one 'role' for each, or loop over an array of symbols."
            );
        }

        if (rules.Roles.TryGetValue(name, out var role))
        {
            role.Entries.Add(new CommentEntry { Comments = CommentsOf(call) });
        }
        else
        {
            role = new(name, PlaceOf(call)) { Comments = CommentsOf(call) };
            rules.Roles.Add(name, role);
            rules.Entries.Add(role);
        }

        WarnOfOptions(options, "role", "title", "description");
        _role = role;
        var texts = options.Entries.Where(entry => entry.Key is SymbolValue { Text: "title" or "description" });
        foreach (var option in texts.Where(entry => entry.Value is not NilValue))
        {
            if (option.Value is TextValue text)
            {
                role.Entries.Add(new RoleText(((SymbolValue)option.Key).Text, text.Text));
            }
            else
            {
                Keep(option.Node, scope);
            }
        }

        if (call.Block is { } block)
        {
            Run(block.Children, new(scope));
            role.Entries.Add(new CommentEntry { Comments = File.Comments.TakeRest(block.End) });
        }

        _role = null;
        return true;
    }

    private bool InRole(CallNode call, GemRole role, List<RubyValue> arguments, Scope scope)
    {
        if (call.Name == "has_permission_on")
        {
            return Permission(call, role, arguments, scope);
        }

        Entry? entry = (call.Name, ListValue.Flatten(arguments).ToList()) switch
        {
            ("has_omnipotence", []) => new Omnipotence(),
            ("title" or "description", [TextValue text]) => new RoleText(call.Name, text.Text),
            ("includes", var names) when names.TrueForAll(name => name is TextValue) => new RoleInclusion(
                [.. names.Cast<TextValue>()],
                PlaceOf(call)
            ),
            _ => null,
        };
        if (entry is not null)
        {
            entry.Comments = CommentsOf(call);
            role.Entries.Add(entry);
        }

        return entry is not null;
    }

    private bool Permission(CallNode call, GemRole role, List<RubyValue> arguments, Scope scope)
    {
        var options = TakeOptions(arguments);
        var privileges = options["to"] switch
        {
            null => [],
            ListValue list => list.Items,
            var one => [one],
        };
        var join = options["join_by"] ?? new SymbolValue("or");
        if (!IsKnown([.. arguments, .. privileges, join]))
        {
            return false;
        }

        WarnOfOptions(options, "has_permission_on", "to", "join_by");
        if (join is not SymbolValue { Text: "and" or "or" })
        {
            Report.Warn(
                ImportCode.IgnoredByGem,
                PlaceOf(call),
                $"The gem takes :join_by => {Evaluator.Inspect(join)} for :or. Only the symbol :and joins by 'and'."
            );
        }

        if (_openRules.Count > 0)
        {
            Report.Warn(
                ImportCode.NestedPermission,
                PlaceOf(call),
                "This 'has_permission_on' is nested in another. "
                    + "As in the gem, each stands alone, and neither has the conditions of the other."
            );
        }

        var contexts = Symbols(ListValue.Flatten(arguments), call, "context");
        var rule = new GemRule(call, Values, contexts, joinsByAnd: join is SymbolValue { Text: "and" })
        {
            Comments = CommentsOf(call),
        };
        rule.Privileges.AddRange(Privileges(privileges, call));
        role.Entries.Add(rule);
        if (privileges.Count > 0)
        {
            _withPrivilege.Add(rule);
        }

        if (call.Block is { } block)
        {
            ReadConditions(rule, block, scope);
        }

        return _withPrivilege.Contains(rule)
            || rule.HasUnfollowedRuby
            || Refuse(call, "This 'has_permission_on' names no privilege.", "Add ':to => …', or 'to' in its block.");
    }

    private void ReadConditions(GemRule rule, BlockNode block, Scope scope)
    {
        _rule = rule;
        _openRules.Push(rule);
        Run(block.Children, new(scope));
        _openRules.Pop();
        _rule = null;
        rule.Closing = File.Comments.TakeRest(block.End);

        var isDeliberate = block.Tree().Any(node => node is CallNode { Name: "to" } or ConditionalNode);
        if (rule.Conditions.Count == 0 && !isDeliberate)
        {
            Report.Warn(
                ImportCode.Unconditional,
                PlaceOf(rule.Call),
                "This block holds no condition. As in the gem, the privileges are granted unconditionally."
            );
        }
    }

    private bool InRule(CallNode call, List<RubyValue> arguments, Scope scope)
    {
        if (_rule is not { } rule)
        {
            return Misplaced(call, "has_permission_on");
        }

        if (call.Name == "to")
        {
            if (IsKnown(arguments))
            {
                rule.Privileges.AddRange(Symbols(ListValue.Flatten(arguments), call, "privilege"));
                rule.Comments = rule.Comments.Then(CommentsOf(call));
            }
            else if (AsComment(call) is { } line)
            {
                rule.Comments = rule.Comments.Then(line.Comments);
            }

            _withPrivilege.Add(rule);
            return true;
        }

        if (call.Name == "if_attribute" && arguments is not [HashValue or UnknownValue or ConstantValue])
        {
            return Refuse(
                call,
                "'if_attribute' takes one hash.",
                "Write, for example, 'if_attribute :owner => is { user }'."
            );
        }

        GemCondition? condition = (call.Name, arguments) switch
        {
            ("if_permitted_to", _) => PermittedTo(call, arguments, scope),
            (_, [HashValue tests]) => new AttributeCondition(call, scope, tests),
            _ => null,
        };
        if (condition is not null)
        {
            condition.Comments = File.Comments.Take(call.Start, call.End);
            rule.Conditions.Add(condition);
        }

        return condition is not null;
    }

    private static PermissionCondition? PermittedTo(CallNode call, List<RubyValue> arguments, Scope scope)
    {
        var options = TakeOptions(arguments);
        var path = new HashValue([.. options.Entries.Where(entry => entry.Key is not SymbolValue { Text: "context" })]);
        var privileges = ListValue.Flatten(arguments.Take(1)).ToList();
        var target = arguments switch
        {
            [_] => path.Entries.Count > 0 ? path : NilValue.Instance,
            [_, var given] => given,
            _ => null,
        };
        var names = privileges.ConvertAll(value => (value as TextValue)?.Text ?? "");
        if (target is null || names.Count == 0 || names.Exists(string.IsNullOrWhiteSpace))
        {
            return null;
        }

        return new(call, scope, names, target, (options["context"] as TextValue)?.Text);
    }
}
