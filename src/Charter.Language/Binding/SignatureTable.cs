using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// The parameters of relations. Relations of one name agree in them wherever one could stand in for another.
/// </summary>
internal sealed class SignatureTable(BindingBudget budget)
{
    private readonly Dictionary<string, List<(TypeSymbol Resource, IReadOnlyList<Parameter> Parameters)>> _declared =
    [];
    private readonly HashSet<string> _withParameters = [];
    private readonly HashSet<string> _broken = [];

    /// <summary>Adds a declaration. Null stands for parameters that did not parse.</summary>
    public void Add(
        NameSyntax name,
        TypeSymbol resource,
        IReadOnlyList<Parameter>? parameters,
        DiagnosticBag diagnostics
    )
    {
        if (parameters is null)
        {
            _broken.Add(name.Text);
            return;
        }

        var others = _declared.GetOrAdd(name.Text, () => []);
        if (parameters.Count > 0)
        {
            _withParameters.Add(name.Text);
        }

        if (_withParameters.Contains(name.Text))
        {
            budget.Spend(others.Count);
            var differing = others.Find(other =>
                MayShareRecords(resource, other.Resource) && !AreAlike(parameters, other.Parameters)
            );
            if (differing.Resource is not null)
            {
                diagnostics.Error(
                    Codes.WrongArguments,
                    name.Location,
                    $"The relation '{name.Text}' has other parameters here than for {differing.Resource}, "
                        + "and one record can have both.",
                    "Give them parameters of the same types, or rename one of the two."
                );
            }
        }

        others.Add((resource, parameters));
    }

    /// <summary>
    /// The parameters that a relation of a type may have. There are several only if the type is unknown.
    /// </summary>
    public List<IReadOnlyList<Parameter>> For(string name, TypeSymbol type)
    {
        if (_broken.Contains(name) || !_declared.TryGetValue(name, out var declared))
        {
            return [];
        }

        if (!_withParameters.Contains(name))
        {
            return
            [
                [],
            ];
        }

        budget.Spend(declared.Count / BindingBudget.StepsPerTest);
        var own = declared.FindAll(entry => type.IsA(entry.Resource));
        var possible = own.Count == 0 && type.Kind == TypeKind.Unknown ? declared : own;
        return possible.ConvertAll(entry => entry.Parameters);
    }

    private static bool MayShareRecords(TypeSymbol a, TypeSymbol b) =>
        a != BuiltInTypes.Unknown
        && b != BuiltInTypes.Unknown
        && (a.IsA(b) || b.IsA(a) || a.IsInterface || b.IsInterface);

    private static bool AreAlike(IReadOnlyList<Parameter> a, IReadOnlyList<Parameter> b) =>
        a.Select(parameter => parameter.Type).SequenceEqual(b.Select(parameter => parameter.Type));
}
