using System.Globalization;
using Charter.Language.Diagnostics;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

/// <summary>
/// Parses declarations. After an error it goes on at the next statement, so that one run finds them all.
/// </summary>
internal sealed class Parser
{
    private static readonly string[] Declarations =
    [
        "edition",
        "using",
        "user",
        "default",
        "context",
        "input",
        "privilege",
        "role",
        "resource",
    ];
    private static readonly string[] RoleStatements = ["allow", "deny", "includes", "title", "description"];
    private static readonly string[] ResourceStatements = ["allow", "deny", "relation"];

    private readonly TokenReader _tokens;
    private readonly ConditionParser _conditions;
    private readonly PolicySyntax _policy;

    private Parser(SourceFile file, PolicySyntax policy, DiagnosticBag diagnostics)
    {
        _tokens = new TokenReader(file, diagnostics);
        _conditions = new ConditionParser(_tokens);
        _policy = policy;
    }

    // A line that starts with `user.` or `user ==` goes on with a condition.
    private bool AtDeclaration =>
        _tokens.AtBlock
        || (_tokens.Current.StartsLine && _tokens.Current.Is("edition") && _tokens.Second.Kind == TokenKind.Number)
        || (
            _tokens.Current.StartsLine
            && Declarations.Any(_tokens.Current.Is)
            && _tokens.Second.Kind is TokenKind.Word or TokenKind.String
            && !_tokens.Second.Is("in")
            && !_tokens.Second.Is("not")
        );

    /// <summary>Adds the declarations of <paramref name="file"/> to <paramref name="policy"/>.</summary>
    public static void Parse(SourceFile file, PolicySyntax policy, DiagnosticBag diagnostics)
    {
        var parser = new Parser(file, policy, diagnostics);
        while (!parser._tokens.AtEnd)
        {
            parser.Recovering(parser.Declaration, () => parser.AtDeclaration);
        }
    }

    /// <summary>Parses a text that holds one condition and nothing else.</summary>
    public static ConditionSyntax ParseCondition(SourceFile file, DiagnosticBag diagnostics)
    {
        var tokens = new TokenReader(file, diagnostics);
        try
        {
            var condition = new ConditionParser(tokens).Parse();
            return tokens.AtEnd
                ? condition
                : throw tokens.Expected("the end of the condition", "Join tests with 'and' or 'or'.");
        }
        catch (TokenReader.SyntaxException)
        {
            return new BrokenSyntax(tokens.Here);
        }
    }

    private void Recovering(Action statement, Func<bool> atNext)
    {
        var start = _tokens.Current.Start;
        try
        {
            statement();
        }
        catch (TokenReader.SyntaxException)
        {
            while (!_tokens.AtEnd && (_tokens.Current.Start == start || !atNext()))
            {
                _tokens.Skip();
            }
        }
    }

    private void Declaration()
    {
        if (_tokens.Accept("edition"))
        {
            _policy.Editions.Add(Edition());
        }
        else if (_tokens.Accept("using"))
        {
            _policy.Usings.Add(Dotted("a namespace"));
        }
        else if (_tokens.Accept("user"))
        {
            _policy.UserTypes.Add(Dotted("the user's type"));
        }
        else if (_tokens.Accept("default"))
        {
            _tokens.Expect("role", "Write 'default role' and the role's name.");
            _policy.DefaultRoles.Add(Name("a role"));
        }
        else if (_tokens.Accept("context"))
        {
            Contexts();
        }
        else if (_tokens.Accept("input"))
        {
            _policy.Inputs.Add(TypedName("the input's name", "input payment: Payment"));
        }
        else if (_tokens.Accept("privilege"))
        {
            var names = List(() => Name("a privilege"));
            var on = _tokens.Accept("on") ? List(() => Dotted("a resource")) : [];
            _policy.Privileges.Add(
                new PrivilegeSyntax(names, on, _tokens.Accept("includes") ? List(() => Name("a privilege")) : [])
            );
        }
        else if (_tokens.Accept("role"))
        {
            var role = new RoleSyntax(Name("the role's name"));
            _policy.Roles.Add(role);
            Block(RoleStatements, () => RoleStatement(role));
        }
        else if (_tokens.Accept("resource"))
        {
            var on = Resources();
            _policy.Resources.AddRange(on ?? []);
            Block(ResourceStatements, () => ResourceStatement(on));
        }
        else
        {
            throw Unexpected(
                "a declaration",
                Declarations,
                _tokens.AtRule || _tokens.Current.Is("relation") ? "Put it inside a 'role' or 'resource' block." : null
            );
        }
    }

    private EditionSyntax Edition()
    {
        if (_tokens.Current.Kind != TokenKind.Number)
        {
            throw _tokens.Expected("the number of an edition", "Write 'edition 2'.");
        }

        // The binder reports a number that names no edition.
        var written = _tokens.Take();
        var isWhole = int.TryParse(written.Text, NumberStyles.None, CultureInfo.InvariantCulture, out var number);
        return new EditionSyntax(isWhole ? number : 0, written.Location);
    }

    private void Contexts()
    {
        var names = List(() => Name("a context"));
        _policy.Contexts.AddRange(names);
        if (_tokens.Accept("on"))
        {
            var type = Dotted("a class");
            _policy.ContextClasses.AddRange(names.Select(name => new TypedNameSyntax(name, type)));
        }
    }

    private TypedNameSyntax TypedName(string what, string example)
    {
        var suggestion = $"Write a name, a colon and a type, as in '{example}'.";
        var name = _tokens.Current.Kind == TokenKind.Word ? _tokens.Take() : throw _tokens.Expected(what, suggestion);
        return _tokens.AcceptColon()
            ? new TypedNameSyntax(name, _tokens.TypeName())
            : throw _tokens.Expected("':'", suggestion);
    }

    private List<TypedNameSyntax> Parameters()
    {
        var parameters = List(() => TypedName("a parameter", "holds(right: Right)"));
        _tokens.Expect(")", "Separate the parameters with commas, and close the bracket.");
        return parameters;
    }

    private void Block(string[] keywords, Action statement)
    {
        var open = _tokens.Here;
        if (!_tokens.Accept("{"))
        {
            var error = _tokens.Expected("'{'", "Open the block with '{'. Put a name with spaces in double quotes.");
            if (!keywords.Any(_tokens.Current.Is))
            {
                throw error;
            }
        }

        while (!_tokens.Accept("}"))
        {
            if (_tokens.AtEnd || AtDeclaration)
            {
                throw _tokens.Fail(
                    Codes.Syntax,
                    open,
                    "This block is never closed.",
                    $"Add '}}' before {_tokens.Current}."
                );
            }

            Recovering(statement, () =>
                _tokens.Current.Is("}")
                || _tokens.AtRule
                || _tokens.AtBlock
                || (_tokens.Current.StartsLine && keywords.Any(_tokens.Current.Is))
            );
        }
    }

    private void RoleStatement(RoleSyntax role)
    {
        if (_tokens.Accept("title"))
        {
            role.Title = Text();
        }
        else if (_tokens.Accept("description"))
        {
            role.Description = Text();
        }
        else if (_tokens.Accept("includes"))
        {
            role.Includes.AddRange(List(() => Name("a role")));
        }
        else if (_tokens.AtRule)
        {
            Rule(role.Name, null);
        }
        else
        {
            throw Unexpected(
                "a rule",
                RoleStatements,
                _tokens.Current.Is("relation") ? "Declare relations in a 'resource' block." : null
            );
        }
    }

    private void ResourceStatement(List<NameSyntax>? on)
    {
        var start = _tokens.Here;
        if (_tokens.AtRule)
        {
            Rule(null, on);
            return;
        }

        if (!_tokens.Accept("relation"))
        {
            throw Unexpected("a rule or a relation", ResourceStatements, null);
        }

        var name =
            _tokens.Current.Kind == TokenKind.Word
                ? Name("the relation's name")
                : throw _tokens.Expected("the relation's name", "Write one word.");
        ConditionSyntax? body = new BrokenSyntax(name.Location);
        List<TypedNameSyntax>? parameters = null;
        try
        {
            parameters = _tokens.Accept("(") ? Parameters() : [];
            body =
                _tokens.Accept("=") || _tokens.AcceptMisspelt("==", "=") || _tokens.AcceptMisspelt("if", "=")
                    ? _conditions.Parse()
                    : null;
        }
        finally
        {
            // Declared even when broken: its uses are not errors of their own.
            _policy.Relations.Add(new RelationSyntax(name, on, body, _tokens.From(start)) { Parameters = parameters });
        }
    }

    private void Rule(NameSyntax? role, List<NameSyntax>? on)
    {
        var keyword = _tokens.Take();
        var grants = _tokens.Accept("everything") ? null : List(Grant);
        var place = _tokens.Here;
        if (_tokens.Accept("on"))
        {
            var named = Resources();
            if (role is null)
            {
                throw _tokens.Fail(
                    Codes.Misplaced,
                    _tokens.From(place),
                    "A rule in a resource block takes no 'on'.",
                    "Remove it, or move the rule to a role."
                );
            }

            on = named;
        }
        else if (role is not null && grants is not null)
        {
            throw _tokens.Expected(
                "'on'",
                "A rule in a role names its resources: 'on Talk', or 'on *' for all. Separate privileges with commas."
            );
        }

        ConditionSyntax? condition = new BrokenSyntax(place);
        ConditionSyntax? then = null;
        try
        {
            condition =
                _tokens.Accept("if")
                || _tokens.AcceptMisspelt("when", "if")
                || _tokens.AcceptMisspelt("where", "if")
                || _tokens.AcceptMisspelt("unless", "if not")
                    ? _conditions.Parse()
                    : null;
            then = _tokens.Accept("then") ? _conditions.Parse() : null;
        }
        finally
        {
            _policy.Rules.Add(
                new RuleSyntax(
                    keyword.Text == "deny",
                    role,
                    grants,
                    on,
                    condition,
                    then,
                    _tokens.From(keyword.Location)
                )
            );
        }
    }

    private GrantSyntax Grant()
    {
        if (
            _tokens.Current.Is("on")
            || _tokens.Current.Is("if")
            || _tokens.Current.Is("then")
            || _tokens.Current.Is("everything")
        )
        {
            throw _tokens.Expected("a privilege", "Name a privilege such as 'read', or write 'everything' alone.");
        }

        var privilege = Name("a privilege");
        if (!_tokens.Accept("("))
        {
            return new GrantSyntax(privilege, null);
        }

        var members = List(() => Name("a member"));
        _tokens.Expect(")", "List the resource's own members, separated by commas.");
        return new GrantSyntax(privilege, members);
    }

    private List<NameSyntax>? Resources() => _tokens.Accept("*") ? null : List(() => Dotted("a resource"));

    private List<T> List<T>(Func<T> item)
    {
        List<T> items = [item()];
        while (_tokens.Accept(","))
        {
            items.Add(item());
        }

        return items;
    }

    private NameSyntax Name(string what)
    {
        var token = _tokens.Current;
        var isName =
            token.Kind == TokenKind.String
                ? token.Text.Trim().Length > 0
                : token.Kind == TokenKind.Word && !(token.StartsLine && _tokens.AtRule);
        return isName
            ? _tokens.Take()
            : throw _tokens.Expected(what, "A name is one word, or any text in double quotes.");
    }

    private NameSyntax Dotted(string what)
    {
        var first = _tokens.Current.Is("if") ? throw _tokens.Expected(what, "Name a type or a context.") : Name(what);
        return _tokens.Dotted(first, () => Name(what));
    }

    private string Text() =>
        _tokens.Current.Kind == TokenKind.String
            ? _tokens.Take().Text
            : throw _tokens.Expected("a string", "Put the text in double quotes.");

    private TokenReader.SyntaxException Unexpected(string what, string[] keywords, string? suggestion) =>
        _tokens.Fail(
            Codes.Syntax,
            _tokens.Here,
            $"Expected {what}, but found {_tokens.Current}.",
            suggestion
                ?? _tokens.Diagnostics.Suggest(
                    _tokens.Current.Text,
                    _tokens.Current.StartsLine ? keywords : [.. keywords, "and", "or", "if", "then", "in"],
                    $"Start with one of: {string.Join(", ", keywords)}."
                )
        );
}
