using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Binds the arguments of a relation. Each is a constant, a parameter or an input, so none is ever missing.
/// </summary>
internal sealed class ArgumentBinder(
    BindingContext context,
    PathBinder paths,
    ValueBinder values,
    DiagnosticBag diagnostics
)
{
    private static readonly Dictionary<string, (decimal Least, decimal Most)> Integers = new()
    {
        ["System.SByte"] = (sbyte.MinValue, sbyte.MaxValue),
        ["System.Byte"] = (byte.MinValue, byte.MaxValue),
        ["System.Int16"] = (short.MinValue, short.MaxValue),
        ["System.UInt16"] = (ushort.MinValue, ushort.MaxValue),
        ["System.Int32"] = (int.MinValue, int.MaxValue),
        ["System.UInt32"] = (uint.MinValue, uint.MaxValue),
        ["System.Int64"] = (long.MinValue, long.MaxValue),
        ["System.UInt64"] = (ulong.MinValue, ulong.MaxValue),
    };

    public List<Value> Bind(NameSyntax relation, TypeSymbol subject, IReadOnlyList<ValueSyntax> arguments)
    {
        var signatures = context.Signatures.For(relation.Text, subject);
        if (signatures.Find(signature => signature.Count == arguments.Count) is { } parameters)
        {
            context.Budget.Spend(arguments.Count);
            return [.. arguments.Select((argument, i) => Bind(argument, parameters[i]))];
        }

        if (signatures is [var expected, ..])
        {
            var names = string.Join(", ", expected.Select(parameter => parameter.Name));
            var wanted = expected.Count == 1 ? "1 argument" : $"{expected.Count} arguments";
            diagnostics.Error(
                Codes.WrongArguments,
                relation.Location,
                $"The relation '{relation.Text}' takes {wanted}, not {arguments.Count}.",
                expected.Count == 0
                    ? "Remove the brackets."
                    : $"Write '{relation.Text}({names})' with a value for each."
            );
        }

        return [];
    }

    private static bool Fits(Value value, TypeSymbol type)
    {
        if (value.Type.IsA(type) || value.Type.Kind == TypeKind.Unknown || type.Kind == TypeKind.Unknown)
        {
            return true;
        }

        if (value is not Constant constant || value.Type.Kind != type.Kind)
        {
            return false;
        }

        return type.Kind == TypeKind.Number
            ? FitsNumber(constant, type)
            : type.Kind is TypeKind.String or TypeKind.Boolean;
    }

    private static bool FitsNumber(Constant number, TypeSymbol type)
    {
        var isWhole = Integers.TryGetValue(type.FullName, out var range);
        if (number.Type == BuiltInTypes.Number)
        {
            var literal = (decimal)number.Content;
            return !isWhole
                || (literal == decimal.Truncate(literal) && literal >= range.Least && literal <= range.Most);
        }

        // As in C#, a named constant converts to a type that holds every value of its own.
        return Integers.TryGetValue(number.Type.FullName, out var own)
            && (!isWhole || (own.Least >= range.Least && own.Most <= range.Most));
    }

    private Value Bind(ValueSyntax syntax, Parameter parameter)
    {
        var written = values.Bind(syntax, parameter.Type);
        if (written is null || !IsArgument(written, syntax))
        {
            return Wrong(
                syntax,
                "is not a constant, a parameter or an input",
                "Pass one of those, and read other values inside the relation."
            );
        }

        if (Conversions.To(written, parameter.Type, syntax.Location, diagnostics) is not { } value)
        {
            return PathBinder.Failed;
        }

        if (!Fits(value, parameter.Type))
        {
            return Wrong(
                syntax,
                $"does not fit the parameter '{parameter.Name}'",
                $"Pass a value of the type {parameter.Type}."
            );
        }

        return value is Constant { Type.Kind: TypeKind.Number } number && parameter.Type.Kind == TypeKind.Number
            ? new Constant(number.Content, parameter.Type)
            : value;
    }

    private bool IsArgument(Value value, ValueSyntax syntax) =>
        value switch
        {
            Constant or InputValue => true,
            Variable variable => paths.IsParameter(variable),

            // Without types, a named constant binds as a path of the record.
            MemberValue when !context.Types.HasTypes => value.Uses(paths.This)
                && syntax is PathSyntax { Names: [{ Text: not "this" }, _, ..] },
            _ => false,
        };

    private Value Wrong(ValueSyntax syntax, string fault, string suggestion)
    {
        diagnostics.Error(Codes.WrongArguments, syntax.Location, $"'{syntax.Location.Excerpt}' {fault}.", suggestion);
        return PathBinder.Failed;
    }
}
