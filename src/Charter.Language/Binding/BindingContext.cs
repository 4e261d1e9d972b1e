using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>What every condition of a policy is bound against.</summary>
internal sealed class BindingContext(
    TypeLookup types,
    TypeSymbol userType,
    PrivilegeHierarchy privileges,
    IReadOnlyDictionary<string, InputValue> inputs,
    BindingBudget budget
)
{
    public TypeLookup Types { get; } = types;

    public TypeSymbol UserType { get; } = userType;

    public PrivilegeHierarchy Privileges { get; } = privileges;

    public IReadOnlyDictionary<string, InputValue> Inputs { get; } = inputs;

    public SignatureTable Signatures { get; } = new(budget);

    public BindingBudget Budget { get; } = budget;

    /// <summary>
    /// The key of a privilege that a deny or a <c>can</c> names. A typo there must not pass, so it has to be known.
    /// </summary>
    public string KnownPrivilege(NameSyntax name, DiagnosticBag diagnostics)
    {
        var key = Names.Key(name.Text);
        if (!Privileges.Names.ContainsKey(key))
        {
            diagnostics.Error(
                Codes.UnknownPrivilege,
                name.Location,
                $"No rule allows the privilege '{name.Text}', and it is not declared.",
                diagnostics.Suggest(
                    name.Text,
                    Privileges.Names.Values,
                    $"If it is meant, declare it: 'privilege {Names.Quote(name.Text)}'."
                )
            );
        }

        return key;
    }
}
