using System.Linq.Expressions;
using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;
using Charter.Reflection;

namespace Charter.Builders;

/// <summary>The line of C# that declared something.</summary>
internal readonly record struct Caller(string File, int Line)
{
    public Location At(string text) => Location.Elsewhere(File, Line, text);

    public NameSyntax Name(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        return new NameSyntax(name, At(name));
    }
}

/// <summary>
/// What the builders declare, in the form that the parser gives for a file, so that one binder checks both.
/// </summary>
internal sealed class Declarations(Type userType)
{
    private readonly List<(RuleSyntax Rule, SourceFile Condition)> _withText = [];

    public PolicySyntax Syntax { get; } = new();

    /// <summary>The types that declarations name, which files may then name too.</summary>
    public HashSet<Type> Types { get; } = [];

    private Value User => new UserValue(ClrType.Of(userType));

    public List<NameSyntax>? On(Type type, Caller caller)
    {
        if (type == typeof(object))
        {
            return null;
        }

        return [NameOf(type, caller)];
    }

    public NameSyntax NameOf(Type type, Caller caller)
    {
        var symbol = ClrType.Of(type);
        Types.Add(symbol.Type);
        return caller.Name(symbol.Name) with { Type = symbol };
    }

    public void AddRule(
        bool isDeny,
        NameSyntax? role,
        string privilege,
        IEnumerable<string>? members,
        Type type,
        LambdaExpression? when,
        LambdaExpression? then,
        Caller caller
    )
    {
        HostConditionSyntax? Read(LambdaExpression? lambda) =>
            lambda is null ? null : Host(lambda, caller, LambdaReader.Read(lambda, This(type), User));

        var grant = Grant(privilege, members, caller);
        var on = On(type, caller);
        var condition = Read(when);
        var after = Read(then);
        var location = Describe(
            isDeny,
            grant,
            on?[0].Text ?? "*",
            condition?.Location.File.Text,
            after?.Location.File.Text,
            caller
        );
        Syntax.Rules.Add(new RuleSyntax(isDeny, role, [grant], on, condition, after, location));
    }

    public void AddRule(bool isDeny, NameSyntax role, string privilege, string resource, string? when, Caller caller)
    {
        var grant = Grant(privilege, null, caller);
        var rule = new RuleSyntax(
            isDeny,
            role,
            [grant],
            [caller.Name(resource)],
            null,
            null,
            Describe(isDeny, grant, resource, when, null, caller)
        );
        if (when is null)
        {
            Syntax.Rules.Add(rule);
        }
        else
        {
            _withText.Add((rule, caller.At(when).File));
        }
    }

    public void AddRelation(
        string name,
        Type type,
        object source,
        Caller caller,
        Func<Value, Value, Condition> body,
        Type? parameter
    )
    {
        var condition = Host(source, caller, body(This(type), User));
        Syntax.Relations.Add(
            new RelationSyntax(
                caller.Name(name),
                On(type, caller),
                condition,
                caller.At($"relation {name} = {condition.Location.File.Text}")
            )
            {
                Parameters = parameter is null ? [] : [new(caller.Name("argument"), NameOf(parameter, caller))],
            }
        );
    }

    /// <summary>All declarations, with the conditions that were given as text parsed.</summary>
    public PolicySyntax Complete(DiagnosticBag diagnostics)
    {
        var all = new PolicySyntax();
        all.Include(Syntax);
        all.Rules.AddRange(
            _withText.Select(entry => entry.Rule with { If = Parser.ParseCondition(entry.Condition, diagnostics) })
        );
        return all;
    }

    private static Variable This(Type type) =>
        new(0, type == typeof(object) ? BuiltInTypes.AnyResource : ClrType.Of(type));

    private static GrantSyntax Grant(string privilege, IEnumerable<string>? members, Caller caller)
    {
        var name = caller.Name(privilege);

        // As one name, "read, update" would match no request, and a deny of it would silently do nothing.
        if (privilege.AsSpan().ContainsAny(',', '('))
        {
            throw new ArgumentException(
                $"'{privilege}' is not one privilege. Add a rule for each, and pass members in 'members'.",
                nameof(privilege)
            );
        }

        var listed = members?.Select(caller.Name).ToList();
        return listed is []
            ? throw new ArgumentException(
                "A rule with an empty list of members would cover nothing. Pass null for all members.",
                nameof(members)
            )
            : new GrantSyntax(name, listed);
    }

    private static HostConditionSyntax Host(object source, Caller caller, Condition condition) =>
        new(condition, caller.At(source is LambdaExpression lambda ? LambdaText.Of(lambda) : source.ToString()!));

    private static Location Describe(
        bool isDeny,
        GrantSyntax grant,
        string resource,
        string? when,
        string? then,
        Caller caller
    )
    {
        var keyword = isDeny ? "deny" : "allow";
        var members = grant.Members is null
            ? ""
            : $"({string.Join(", ", grant.Members.Select(member => member.Text))})";
        var conditions = (when is null ? "" : " if " + when) + (then is null ? "" : " then " + then);
        return caller.At($"{keyword} {Names.Quote(grant.Privilege.Text)}{members} on {resource}{conditions}");
    }
}
