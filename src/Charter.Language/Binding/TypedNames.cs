using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>A parameter of a relation.</summary>
internal sealed record Parameter(string Name, TypeSymbol Type);

/// <summary>Binds the names that are declared with a type: inputs, and the parameters of relations.</summary>
internal static class TypedNames
{
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["bool"] = "Boolean",
        ["byte"] = "Byte",
        ["short"] = "Int16",
        ["int"] = "Int32",
        ["long"] = "Int64",
        ["float"] = "Single",
        ["double"] = "Double",
        ["decimal"] = "Decimal",
        ["string"] = "String",
    };

    /// <summary>Reports a name that conditions could not use.</summary>
    public static bool IsFree(NameSyntax name, string what, DiagnosticBag diagnostics)
    {
        if (Names.IsReserved(name.Text))
        {
            diagnostics.Error(
                Codes.Syntax,
                name.Location,
                $"'{name.Text}' is a keyword and cannot name {what}.",
                "Choose another name."
            );
        }

        return !Names.IsReserved(name.Text);
    }

    public static Dictionary<string, InputValue> BindInputs(
        PolicySyntax syntax,
        TypeLookup types,
        DiagnosticBag diagnostics
    )
    {
        var relations = new HashSet<string>(syntax.Relations.Select(relation => relation.Name.Text));
        Dictionary<string, InputValue> byName = [];
        Dictionary<string, InputValue> byType = [];
        foreach (var (name, typeName) in syntax.Inputs.Where(input => IsFree(input.Name, "an input", diagnostics)))
        {
            var type = TypeOf(typeName, types, diagnostics);
            var input = new InputValue(name.Text, type == BuiltInTypes.Unknown ? typeName.Text : type.FullName, type);
            var ofName = byName.GetOrAdd(name.Text, () => input);
            var ofType = byType.GetOrAdd(input.TypeName, () => input);
            if (relations.Contains(name.Text) || (!ofName.Equals(input) && types.HasTypes))
            {
                diagnostics.Error(
                    Codes.Duplicate,
                    name.Location,
                    $"'{name.Text}' already names a relation or another input.",
                    "Rename one of the two."
                );
            }
            else if (ofType.Name != name.Text)
            {
                diagnostics.Error(
                    Codes.Duplicate,
                    typeName.Location,
                    $"The input '{ofType.Name}' already has the type {typeName.Text}, "
                        + "and an input is found by its type.",
                    "Give each a type of its own, or make them two members of one record."
                );
            }
        }

        return byName;
    }

    public static List<Parameter> BindParameters(
        IEnumerable<TypedNameSyntax> parameters,
        TypeLookup types,
        DiagnosticBag diagnostics
    )
    {
        List<Parameter> bound = [];
        foreach (var (name, type) in parameters.Take(Limits.Nesting + 1))
        {
            if (bound.Count == Limits.Nesting)
            {
                diagnostics.Error(
                    Codes.TooLarge,
                    name.Location,
                    $"The relation passes the limit of {Limits.Nesting} parameters.",
                    "Split it into several."
                );
            }
            else if (IsFree(name, "a parameter", diagnostics) && bound.Exists(other => other.Name == name.Text))
            {
                diagnostics.Error(
                    Codes.Duplicate,
                    name.Location,
                    $"Two parameters are named '{name.Text}'.",
                    "Rename one of the two."
                );
            }

            bound.Add(new Parameter(name.Text, TypeOf(type, types, diagnostics)));
        }

        return bound;
    }

    private static TypeSymbol TypeOf(NameSyntax name, TypeLookup types, DiagnosticBag diagnostics)
    {
        if (!types.HasTypes)
        {
            return BuiltInTypes.Unknown;
        }

        // The platform's own types, such as Guid, need no `using`.
        var inSystem = name with
        {
            Text = "System." + (Keywords.TryGetValue(name.Text, out var full) ? full : name.Text),
        };
        var type = types.Find(name, diagnostics) ?? types.Find(inSystem, diagnostics);
        if (type is null)
        {
            types.ReportUnknown(name, diagnostics);
        }
        else if (type.Kind == TypeKind.Collection)
        {
            diagnostics.Error(
                Codes.TypeMismatch,
                name.Location,
                $"{type} is a collection, which an input or a parameter cannot be.",
                "Use a record that has the collection as a member."
            );
        }

        return type is null or { Kind: TypeKind.Collection } ? BuiltInTypes.Unknown : type;
    }
}
