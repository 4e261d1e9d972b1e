using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Declares and binds relations. One in <c>resource *</c> that reads no member is bound once. One that does is bound
/// anew for each type that uses it, like a template.
/// </summary>
internal sealed class RelationBinder(BindingContext context, DiagnosticBag diagnostics)
{
    private readonly Dictionary<IReadOnlyList<TypedNameSyntax>, List<Parameter>> _parameters = [];
    private readonly Dictionary<(string Name, TypeSymbol Resource), RelationSyntax> _declared = [];
    private readonly Dictionary<string, RelationSyntax> _templates = [];
    private readonly Queue<(Relation Relation, RelationSyntax Syntax)> _unbound = [];

    public RelationTable Table { get; } = new();

    public IEnumerable<string> Names => Table.Names.Concat(_templates.Keys);

    /// <summary>
    /// Declares the relations. Without <paramref name="bodiesSupplied"/>, one that waits for C# is no error.
    /// </summary>
    public void Declare(PolicySyntax syntax, ResourceBinder resources, bool bodiesSupplied)
    {
        foreach (var relation in syntax.Relations.TakeWhile(_ => context.Budget.Remains))
        {
            if (!TypedNames.IsFree(relation.Name, "a relation", diagnostics))
            {
                continue;
            }

            // A relation in the block of a context over a class belongs to that class.
            var named = relation.On is null ? [BuiltInTypes.AnyResource] : resources.Resolve(relation.On);
            foreach (var resource in named.Select(resource => resource.RecordType).Distinct())
            {
                var parameters = relation.Parameters is null ? null : ParametersOf(relation);
                context.Signatures.Add(relation.Name, resource, parameters, diagnostics);
                Merge(relation, resource);
            }
        }

        DropThoseSuppliedForBaseTypes();
        if (bodiesSupplied)
        {
            ReportMissingBodies();
        }

        var stars = _declared
            .Where(entry => entry.Key.Resource == BuiltInTypes.AnyResource)
            .ToDictionary(entry => entry.Key.Name, entry => entry.Value);
        foreach (var name in TemplatesAmong(stars))
        {
            _templates[name] = stars[name];
        }

        foreach (var entry in _declared)
        {
            var isFromStar = entry.Key.Resource == BuiltInTypes.AnyResource;
            if (!isFromStar || !_templates.ContainsKey(entry.Key.Name))
            {
                Add(entry.Value, entry.Key.Resource, isFromStar);
            }
        }
    }

    /// <summary>Whether a type has the relation. Asking for a template binds it to that type in due course.</summary>
    public bool Has(string name, TypeSymbol type)
    {
        if (Table.Find(name, type) is not null)
        {
            return true;
        }

        // Without types, any resource may be a base type of this one.
        if (type == BuiltInTypes.Unknown || (type.Kind == TypeKind.Unknown && !_templates.ContainsKey(name)))
        {
            return _templates.ContainsKey(name) || Table.Named(name).Any();
        }

        if (type == BuiltInTypes.AnyResource || !_templates.TryGetValue(name, out var template))
        {
            return false;
        }

        Add(template, type, isFromStar: true);
        return true;
    }

    /// <summary>Binds every body that is declared or has been asked for.</summary>
    public void BindBodies(IReadOnlyList<TypeSymbol> resources)
    {
        BindAskedFor();
        OfferTemplates(resources);
        var anyType = resources.FirstOrDefault(resource => resource.Kind != TypeKind.Context) ?? BuiltInTypes.Unknown;
        var unused = _templates.Where(template => !Table.Named(template.Key).Any()).ToList();
        foreach (var template in unused)
        {
            Add(template.Value, anyType, isFromStar: true);
        }

        BindAskedFor();
    }

    // C# may supply a body once for a base type, or for every resource.
    private void DropThoseSuppliedForBaseTypes()
    {
        var supplied = _declared
            .Where(entry => entry.Value.Body is HostConditionSyntax)
            .ToLookup(entry => entry.Key.Name, entry => entry.Key.Resource);
        var inherited = _declared
            .Where(entry => entry.Value.Body is null && supplied[entry.Key.Name].Any(entry.Key.Resource.IsA))
            .ToList();
        foreach (var entry in inherited)
        {
            _declared.Remove(entry.Key);
        }
    }

    private void ReportMissingBodies()
    {
        var missing = _declared.Where(entry => entry.Value.Body is null && entry.Key.Resource != BuiltInTypes.Unknown);
        foreach (var entry in missing)
        {
            var (name, resource) = entry.Key;
            var isClass = resource.Kind == TypeKind.Object && resource != BuiltInTypes.AnyResource;
            var types = string.Join(
                ", ",
                ParametersOf(entry.Value).Select(parameter => parameter.Type).Prepend(resource)
            );
            var method = isClass ? $"Relation<{types}>" : "Relation";
            diagnostics.Error(
                Codes.MissingRelationBody,
                entry.Value.Name.Location,
                $"The relation '{name}' of {resource} has no body, and C# supplies none.",
                $"Write '= condition' after it, or call {method}(\"{name}\", …) on the builder."
            );
        }
    }

    private void BindAskedFor()
    {
        while (_unbound.Count > 0 && context.Budget.Remains)
        {
            var (relation, syntax) = _unbound.Dequeue();
            relation.Body = syntax.Body is null
                ? null
                : new ConditionBinder(context, Has, Names, relation.Resource, ParametersOf(syntax), diagnostics).Bind(
                    syntax.Body
                );
        }
    }

    /// <summary>
    /// Gives each resource the templates that fit it, so that the app can test them by name though no rule uses them.
    /// </summary>
    private void OfferTemplates(IReadOnlyList<TypeSymbol> resources)
    {
        foreach (var resource in resources.TakeWhile(_ => context.Budget.Remains))
        {
            context.Budget.Spend(_templates.Count);
            var open = _templates
                .Where(template => Table.Find(template.Key, resource) is null)
                .ToDictionary(template => template.Key, template => template.Value);
            var unfit = Unfit(open, resource, (name, type) => Table.Find(name, type) is not null);
            foreach (var template in open.Where(template => !unfit.Contains(template.Key)))
            {
                Add(template.Value, resource, isFromStar: true);
            }
        }
    }

    // What is asked of another object, such as `lead of user.Team`, does not depend on the record's type.
    private HashSet<string> TemplatesAmong(Dictionary<string, RelationSyntax> stars) =>
        Unfit(stars, BuiltInTypes.AnyResource, (_, type) => type != BuiltInTypes.AnyResource);

    /// <summary>Those of the relations that do not bind to the type, or that use one which does not.</summary>
    private HashSet<string> Unfit(
        Dictionary<string, RelationSyntax> relations,
        TypeSymbol type,
        Func<string, TypeSymbol, bool> hasOther
    )
    {
        List<(string Used, string By)> uses = [];
        List<string> failed = [];
        foreach (var relation in relations.Where(relation => relation.Value.Body is not null))
        {
            bool Uses(string name, TypeSymbol on)
            {
                var among = relations.ContainsKey(name) && on == type;
                if (among)
                {
                    uses.Add((name, relation.Key));
                }

                return among || hasOther(name, on);
            }

            context.Budget.Spend(
                BindingBudget.TestsPerHop + (relation.Value.Location.Length / BindingBudget.StepsPerTest)
            );
            var trial = new DiagnosticBag { IsTrial = true };
            new ConditionBinder(context, Uses, [], type, ParametersOf(relation.Value), trial).Bind(
                relation.Value.Body!
            );
            if (trial.HasErrors)
            {
                failed.Add(relation.Key);
            }
        }

        var users = uses.ToLookup(use => use.Used, use => use.By);
        return Graph.Reach(failed, name => users[name]);
    }

    private List<Parameter> ParametersOf(RelationSyntax relation) =>
        relation.Parameters is [_, ..] written
            ? _parameters.GetOrAdd(written, () => TypedNames.BindParameters(written, context.Types, diagnostics))
            : [];

    private void Merge(RelationSyntax relation, TypeSymbol resource)
    {
        context.Budget.Spend(1 + (relation.Location.Length / BindingBudget.StepsPerTest));
        var key = (relation.Name.Text, resource);
        if (!_declared.TryGetValue(key, out var first) || first.Body is null)
        {
            _declared[key] = relation;
        }
        else if (relation.Body is not null && resource != BuiltInTypes.Unknown)
        {
            diagnostics.Error(
                Codes.Duplicate,
                relation.Name.Location,
                $"The relation '{relation.Name.Text}' of {resource} is already defined, at {first.Location}.",
                "Rename one of the two, or join them with 'or'."
            );
        }
    }

    private void Add(RelationSyntax syntax, TypeSymbol resource, bool isFromStar)
    {
        var relation = new Relation(syntax.Name.Text, resource, syntax.Location, isFromStar)
        {
            Parameters = ParametersOf(syntax).ConvertAll(parameter => parameter.Type),
            Body = Condition.False,
        };
        Table.Add(relation);
        _unbound.Enqueue((relation, syntax));
    }
}
