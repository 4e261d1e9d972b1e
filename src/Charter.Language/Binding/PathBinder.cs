using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Resolves the names of paths, within the parameters and variables that are in scope.</summary>
internal sealed class PathBinder(
    BindingContext context,
    Func<string, TypeSymbol, bool> hasRelation,
    IEnumerable<string> relations,
    TypeSymbol resource,
    IReadOnlyList<Parameter> parameters,
    DiagnosticBag diagnostics
)
{
    private readonly List<(string? Name, Variable Variable)> _scope =
    [
        .. parameters.Select((parameter, i) => ((string?)parameter.Name, new Variable(i + 1, parameter.Type))),
    ];

    /// <summary>The names that <c>is</c> has given to the user, an input or an object that they hold.</summary>
    private readonly HashSet<Variable> _inProcess = [];

    /// <summary>Stands for a value whose error has been reported. Its type fits everything.</summary>
    public static Value Failed { get; } = new Constant("", BuiltInTypes.Unknown);

    public Variable This { get; } = new(0, resource);

    public static MemberSymbol? FindMember(
        TypeSymbol type,
        NameSyntax name,
        bool allowMethod,
        IEnumerable<string> alsoInScope,
        DiagnosticBag diagnostics
    )
    {
        var member = type.FindMember(name.Text);
        if (member is not null && (allowMethod || !member.IsMethod))
        {
            return member;
        }

        if (member is not null)
        {
            diagnostics.Error(
                Codes.UnknownMember,
                name.Location,
                $"'{name.Text}' is a method, and only those of the user and of inputs can be called.",
                "Make it a property, or supply a relation in C#."
            );
        }
        else if (type.Kind == TypeKind.Context || type == BuiltInTypes.AnyResource)
        {
            diagnostics.Error(
                Codes.NoRecord,
                name.Location,
                $"'{type}' has no type, so there is no record with a member '{name.Text}'.",
                diagnostics.Suggest(name.Text, alsoInScope, "Test only 'user' here, or put the rule on a type.")
            );
        }
        else
        {
            var some = string.Join(", ", type.MemberNames.OrderBy(one => one, StringComparer.Ordinal).Take(12));
            var advice = $"Members are public and spelled as in C#{(some.Length > 0 ? ": " : "")}{some}.";
            diagnostics.Error(
                Codes.UnknownMember,
                name.Location,
                $"{type} has no member '{name.Text}'.",
                diagnostics.Suggest(name.Text, type.MemberNames.Concat(alsoInScope), advice)
            );
        }

        return null;
    }

    /// <summary>Whether a name, first in a path, means a relation of the resource.</summary>
    public bool IsRelation(string name) => Lambda(name) is null && hasRelation(name, resource);

    /// <summary>
    /// Binds a path that stands for one value. <paramref name="expected"/> is the type that it is compared with, if
    /// known.
    /// </summary>
    public Value One(PathSyntax path, TypeSymbol? expected = null)
    {
        var (value, next) = Root(path, expected);
        for (; next < path.Names.Count; next++)
        {
            if (value.Type.Element is not null)
            {
                ReportCollection(path.Names[next - 1].Text, path.Names[next]);
                return Failed;
            }

            value = Step(value, path, ref next);
        }

        return value;
    }

    /// <summary>
    /// Binds "for some target of the path, <paramref name="body"/>". The path may pass through collections.
    /// </summary>
    /// <param name="path">The path.</param>
    /// <param name="name">The name under which the body sees the target.</param>
    /// <param name="body">Gets the target, and whether a collection lay on the way.</param>
    public Condition Some(PathSyntax path, string? name, Func<Variable, bool, Condition> body)
    {
        var (root, first) = Root(path, null);
        return Walk(root, first, many: false);

        Condition Walk(Value value, int next, bool many)
        {
            if (_scope.Count > Limits.ExpandedDepth)
            {
                diagnostics.Error(
                    Codes.TooDeep,
                    path.Location,
                    "Counting each step of its paths, the condition nests deeper than the limit of "
                        + $"{Limits.ExpandedDepth} levels.",
                    "Shorten the paths."
                );
                return Condition.False;
            }

            // Each hop of a record gets a variable, so that the rest of the test can be asked of that row alone.
            while (
                next < path.Names.Count
                && value.Type.Element is null
                && (value is not MemberValue || value.Type.Kind != TypeKind.Object || IsInProcess(path))
            )
            {
                value = Step(value, path, ref next);
                next++;
            }

            many |= value.Type.Element is not null;
            var variable = new Variable(_scope.Count + 1, value.Type.Element ?? value.Type);
            var last = next == path.Names.Count;
            _scope.Add((last ? name : null, variable));
            var inner = last ? body(variable, many) : Walk(Step(variable, path, ref next), next + 1, many);
            _scope.RemoveAt(_scope.Count - 1);
            return new Exists(value, variable, inner);
        }
    }

    public Variable NextVariable(TypeSymbol type) => new(_scope.Count + 1, type);

    public bool IsParameter(Variable variable) => variable.Index > 0 && variable.Index <= parameters.Count;

    /// <summary>
    /// Binds "the path leads to a <paramref name="source"/>, and <paramref name="body"/> holds for it".
    /// </summary>
    public Condition Naming(
        PathSyntax path,
        Value source,
        TypeSymbol type,
        NameSyntax name,
        Func<Condition> body,
        Origin origin
    )
    {
        if (_scope.Count > Limits.Nesting + parameters.Count)
        {
            diagnostics.Error(
                Codes.TooDeep,
                name.Location,
                $"The condition has more than the limit of {Limits.Nesting} names in scope.",
                "Give parts of it names as relations."
            );
            return Condition.False;
        }

        var variable = NextVariable(type);
        if (IsInProcess(path))
        {
            _inProcess.Add(variable);
        }

        _scope.Add((name.Text, variable));
        var inner = body();
        _scope.RemoveAt(_scope.Count - 1);
        _inProcess.Remove(variable);
        return new Exists(source, variable, inner, origin);
    }

    /// <summary>Whether a path starts at something that the process holds, and so never becomes SQL.</summary>
    private bool IsInProcess(PathSyntax path)
    {
        var first = path.Names[0].Text;
        return Lambda(first) is { } variable
            ? _inProcess.Contains(variable)
            : first == "user" || context.Inputs.ContainsKey(first);
    }

    private void ReportCollection(string collection, NameSyntax member)
    {
        var counts = member.Text.ToUpperInvariant() is "COUNT" or "LENGTH" or "SIZE";
        diagnostics.Error(
            Codes.TypeMismatch,
            member.Location,
            counts
                ? $"A policy cannot count the elements of '{collection}'."
                : $"'{collection}' is a collection, so this path has no single value.",
            counts
                ? $"Write '{collection}.any()' for at least one. For a number, supply a "
                    + "relation in C#, or store the count."
                : $"Write '{collection}.any(x => x.{member.Text} …)'."
        );
    }

    private Value Input(InputValue input, NameSyntax name)
    {
        if (resource.Kind == TypeKind.Unknown || resource.FindMember(name.Text) is null)
        {
            return input;
        }

        diagnostics.Error(
            Codes.Duplicate,
            name.Location,
            $"'{name.Text}' names both an input and a member of {resource}.",
            $"Rename the input, or write 'this.{name.Text}' for the member."
        );
        return Failed;
    }

    private Variable? Lambda(string name)
    {
        var at = _scope.Count - 1;
        while (at >= 0 && _scope[at].Name != name)
        {
            at--;
        }

        return at < 0 ? null : _scope[at].Variable;
    }

    private (Value Value, int Next) Root(PathSyntax path, TypeSymbol? expected)
    {
        var first = path.Names[0];
        var known = first.Text switch
        {
            "this" => This,
            "user" => new UserValue(context.UserType),
            _ => (Value?)Lambda(first.Text),
        };
        if (known is not null)
        {
            return (known, 1);
        }

        if (context.Inputs.TryGetValue(first.Text, out var input))
        {
            return (Input(input, first), 1);
        }

        if (first.Text == "User")
        {
            return RootNamedUser(path);
        }

        if (resource.Kind != TypeKind.Unknown && hasRelation(first.Text, resource))
        {
            diagnostics.Error(
                Codes.TypeMismatch,
                first.Location,
                $"'{first.Text}' is a relation, which is a condition and not a value.",
                $"Write '{first.Text}' or 'not {first.Text}' on its own, "
                    + $"or 'this.{first.Text}' for a member of that name."
            );
            return (Failed, 1);
        }

        // As in C#, `Status == Status.Draft` finds the enum although a member has its name.
        var member = resource.FindMember(first.Text);
        var mayBeConstant = member is null || (member.Type.Kind == TypeKind.Enum && path.Names.Count > 1);
        if (mayBeConstant && Constant(path, member?.Type ?? expected, diagnostics) is { } constant)
        {
            return constant;
        }

        if (member is null && expected?.FindConstant(first.Text) is not null)
        {
            diagnostics.Error(
                Codes.UnknownMember,
                first.Location,
                $"{resource} has no member '{first.Text}'.",
                $"Did you mean '{expected.Name}.{first.Text}'?"
            );
            return (Failed, 1);
        }

        if (member is { IsMethod: false })
        {
            return (new MemberValue(This, member), 1);
        }

        var inScope = relations
            .Concat(_scope.Select(entry => entry.Name).OfType<string>())
            .Concat(context.Inputs.Keys)
            .Concat(["user", "this", "signed_in", "now", "today", "true", "false", "null"])
            .Concat(path.Names.Count > 1 ? context.Types.TypeNames : []);
        FindMember(resource, first, allowMethod: false, inScope, diagnostics);
        return (Failed, 1);
    }

    /// <summary>
    /// A constant of a type named User can mean only one thing. Anything else after 'User' is an error.
    /// </summary>
    private (Value Value, int Next) RootNamedUser(PathSyntax path)
    {
        var first = path.Names[0];
        if (path.Names.Count > 1)
        {
            // Without types, any name after the dot may be a constant.
            if (!context.Types.HasTypes)
            {
                return (new MemberValue(This, BuiltInTypes.Unknown.FindMember(first.Text)!), 1);
            }

            if (Constant(path, null, new DiagnosticBag { IsTrial = true }) is { } constant && constant.Value != Failed)
            {
                return constant;
            }
        }

        diagnostics.Error(
            Codes.AmbiguousUser,
            first.Location,
            "A bare 'User' could mean two things.",
            "Write 'user' for the current user, or 'this.User' for the record's member."
        );
        return (Failed, 1);
    }

    private (Value Value, int Next)? Constant(PathSyntax path, TypeSymbol? expected, DiagnosticBag bag)
    {
        for (var count = path.Names.Count - 1; count >= 1; count--)
        {
            var name = new NameSyntax(
                string.Join(".", path.Names.Take(count).Select(part => part.Text)),
                path.Names[0].Location.Through(path.Names[count - 1].Location)
            );
            if ((expected?.Name == name.Text ? expected : context.Types.Find(name, bag)) is not { } type)
            {
                continue;
            }

            var member = path.Names[count];
            if (type.Kind == TypeKind.Unknown)
            {
                // Without types, a rule on `*` cannot tell a member from a constant. It is then bound for each
                // resource.
                return context.Types.HasTypes ? (Failed, path.Names.Count) : null;
            }

            if (type.FindConstant(member.Text) is { Value: { } content } constant)
            {
                return (new Constant(content, constant.Type), count + 1);
            }

            bag.Error(
                Codes.UnknownMember,
                member.Location,
                $"{type} has no constant '{member.Text}' with a value.",
                bag.Suggest(member.Text, type.ConstantNames, "Name an enum member, a const or a static readonly field.")
            );
            return (Failed, path.Names.Count);
        }

        return null;
    }

    private Value Step(Value target, PathSyntax path, ref int next)
    {
        var name = path.Names[next];
        var ofClaims = target.Type.FullName == BuiltInTypes.ClaimsUser;
        if (ofClaims && name.Text == "Claims")
        {
            if (next + 1 < path.Names.Count)
            {
                // The rest of the path leads into a claim that holds JSON.
                var claim = string.Join(".", path.Names.Skip(next + 1).Select(part => part.Text));
                next = path.Names.Count - 1;
                return new ClaimValue(target, claim);
            }

            diagnostics.Error(
                Codes.UnknownMember,
                name.Location,
                "'Claims' needs the name of a claim.",
                "Write, for example, 'user.Claims.tenant'."
            );
            return Failed;
        }

        if (FindMember(target.Type, name, allowMethod: IsInProcess(path), [], diagnostics) is not { } member)
        {
            return Failed;
        }

        var value = new MemberValue(target, member);
        return ofClaims && name.Text == "Id" ? new ConvertValue(value, BuiltInTypes.ClaimText) : value;
    }
}
