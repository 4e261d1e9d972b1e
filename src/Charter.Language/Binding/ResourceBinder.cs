using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Resolves the names of resources, which are types or declared contexts.</summary>
internal sealed class ResourceBinder
{
    private readonly TypeLookup _types;
    private readonly DiagnosticBag _diagnostics;
    private readonly Dictionary<string, TypeSymbol> _contexts = [];
    private readonly List<(string Key, TypeSymbol Type)> _named = [];
    private readonly HashSet<(string, TypeSymbol)> _seen = [];
    private readonly Dictionary<IReadOnlyList<NameSyntax>, List<TypeSymbol>> _resolved = [];
    private readonly HashSet<TypeSymbol> _all = [];

    public ResourceBinder(PolicySyntax syntax, TypeLookup types, DiagnosticBag diagnostics)
    {
        _types = types;
        _diagnostics = diagnostics;
        // `context Club on Club` says no more than `context Club`.
        var overClasses = syntax
            .ContextClasses.Where(context => Names.Key(context.Name.Text) != Names.Key(context.Type.Text))
            .ToLookup(context => Names.Key(context.Name.Text));
        var undeclared = syntax.Contexts.Where(context =>
            !_contexts.ContainsKey(Names.Key(context.Text)) && !overClasses.Contains(Names.Key(context.Text))
        );
        foreach (var context in undeclared.Take(Limits.Resources + 1))
        {
            var type = types.Find(context, diagnostics)
                ?? types.Find(context with { Text = PascalCase(context.Text) }, diagnostics);
            _contexts[Names.Key(context.Text)] = type ?? new NamedType(context.Text, TypeKind.Context);
        }

        foreach (var context in overClasses.Take(Limits.Resources + 1).SelectMany(declarations => declarations))
        {
            DeclareOverClass(context);
        }

        // Resolved up front: a rule on `*` needs to know them all.
        Resolve([.. syntax.Contexts, .. syntax.Resources]);
        var lists = syntax
            .Rules.Select(rule => rule.On)
            .Concat(syntax.Relations.Select(relation => relation.On))
            .Concat(syntax.Privileges.Select(privilege => privilege.On));
        foreach (var names in lists)
        {
            Resolve(names ?? []);
        }

        All = [.. _named.Select(entry => entry.Type).Distinct()];
    }

    public IReadOnlyList<TypeSymbol> All { get; }

    public ILookup<string, TypeSymbol> ByKey => _named.ToLookup(entry => entry.Key, entry => entry.Type);

    /// <summary>
    /// The resources. A name that is reported gives the unknown type, so that the rest of its rule is still checked.
    /// </summary>
    public List<TypeSymbol> Resolve(IReadOnlyList<NameSyntax> names) =>
        _resolved.GetOrAdd(names, () => [.. names.Select(Resolve).Distinct()]);

    private void DeclareOverClass(TypedNameSyntax context)
    {
        var type = Resolve(context.Type);
        if (type.Kind == TypeKind.Context)
        {
            _diagnostics.Error(
                Codes.TypeMismatch,
                context.Type.Location,
                $"'{context.Type.Text}' is a context, not a class.",
                "Name the class whose records the rules test."
            );
            type = BuiltInTypes.Unknown;
        }

        var first = _contexts.GetOrAdd(Names.Key(context.Name.Text), () => new ContextType(context.Name.Text, type));
        if (first.RecordType != type && type.Kind == TypeKind.Object && first.RecordType.Kind == TypeKind.Object)
        {
            _diagnostics.Error(
                Codes.Duplicate,
                context.Name.Location,
                $"The context '{context.Name.Text}' is already on {first.RecordType}.",
                "Keep one of the two, or rename one."
            );
        }
    }

    private TypeSymbol Resolve(NameSyntax name)
    {
        if (_all.Count > Limits.Resources || _diagnostics.IsFull)
        {
            return BuiltInTypes.Unknown;
        }

        var key = Names.Key(name.Text);
        var type = name.Type
            ?? (_contexts.TryGetValue(key, out var context) ? context : _types.Find(name, _diagnostics));
        if (type is null)
        {
            _diagnostics.Error(
                Codes.UnknownType,
                name.Location,
                $"There is no type or context named '{name.Text}'.",
                _diagnostics.Suggest(
                    name.Text,
                    _contexts.Values.Select(known => known.Name).Concat(_types.TypeNames),
                    "Add a 'using' for its namespace, pass it to AddTypes, "
                        + $"or declare 'context {Names.Quote(name.Text)}'."
                )
            );
        }
        else if (type.Kind is not (TypeKind.Object or TypeKind.Context or TypeKind.Unknown))
        {
            _diagnostics.Error(
                Codes.TypeMismatch,
                name.Location,
                $"'{name.Text}' cannot be a resource.",
                "Name a class or an interface that is not a collection."
            );
        }
        else if (_all.Add(type) && _all.Count > Limits.Resources)
        {
            _diagnostics.Error(
                Codes.TooLarge,
                name.Location,
                "The policy passes the limit of 10,000 resources.",
                "Put shared rules on a base type or an interface."
            );
        }
        else if (type != BuiltInTypes.Unknown)
        {
            _named.AddRange(new[] { (key, type), (Names.Key(type.Name), type) }.Where(_seen.Add));
            return type;
        }

        return BuiltInTypes.Unknown;
    }

    private static string PascalCase(string name) =>
        string.Concat(
            name.Split(['_', '-'], StringSplitOptions.RemoveEmptyEntries)
                .Select(part => char.ToUpperInvariant(part[0]) + part.Substring(1))
        );
}
