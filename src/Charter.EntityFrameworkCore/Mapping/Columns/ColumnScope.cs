using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.EntityFrameworkCore.Mapping;

/// <summary>
/// Finds the column behind a value during a walk of a condition. It goes by what each variable ranges over, since one
/// class may be mapped in several ways.
/// </summary>
internal sealed class ColumnScope(ModelMap map)
{
    private readonly Dictionary<Variable, (ITypeBase? Structure, StoredColumn? Column)> _variables = [];

    /// <summary>Call it before walking the body.</summary>
    public void Enter(Exists exists) =>
        _variables[exists.Variable] = (StructureOf(exists.Source), ColumnOf(exists.Source));

    public IPropertyBase? PropertyOf(MemberValue value) =>
        StructureOf(value.Target) is { } owner
            ? ModelMap.PropertyOf(owner, value.Member) ?? map.PropertyOf(value)
            : map.PropertyOf(value);

    /// <summary>
    /// The column that a value is read from, also through a shift, a widening or the removal of padding.
    /// </summary>
    public StoredColumn? ColumnOf(Value value) =>
        value switch
        {
            { IsUserOnly: true } => null,
            MemberValue member => PropertyOf(member) is IProperty property ? map.ColumnOf(property) : null,
            Variable element => _variables.GetValueOrDefault(element).Column,
            ShiftValue or UnpaddedValue or ConvertValue { Type.Kind: TypeKind.Number } => ColumnOf(
                (Value)value.Children[0]
            ),
            _ => null,
        };

    private ITypeBase? StructureOf(Value value) =>
        value switch
        {
            Variable variable when _variables.GetValueOrDefault(variable).Structure is { } known => known,
            MemberValue member when PropertyOf(member) is { } property => ModelMap.StructureUnder(property),
            _ => map.StructureOf(value),
        };
}
