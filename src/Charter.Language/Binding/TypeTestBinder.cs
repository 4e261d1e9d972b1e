using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Binds <c>is</c>, to an <see cref="Exists"/> over the object as the subtype.</summary>
internal sealed class TypeTestBinder(TypeLookup types, PathBinder paths, DiagnosticBag diagnostics)
{
    /// <summary>The test, and <paramref name="rest"/> with the name in scope if there is one.</summary>
    public Condition Bind(TypeTestSyntax syntax, Func<Condition> rest)
    {
        var subject = paths.One(syntax.Subject);
        var type = TypeOf(syntax, subject.Type);
        var cast = new ConvertValue(subject, type == BuiltInTypes.Unknown ? new TestedType(syntax.Type.Text) : type);
        if (syntax.Variable is { } name && TypedNames.IsFree(name, "a variable", diagnostics))
        {
            return paths.Naming(syntax.Subject, cast, type, name, rest, new Origin(syntax.Location, null));
        }

        return Condition.And(new Exists(cast, paths.NextVariable(type), Condition.True), rest());
    }

    private TypeSymbol TypeOf(TypeTestSyntax syntax, TypeSymbol subject)
    {
        var path = syntax.Subject.Location.Excerpt;
        if (subject.Kind is not (TypeKind.Object or TypeKind.Unknown))
        {
            var suggestion = subject.Element is null
                ? "To compare values, write '=='."
                : $"Write '{path}.any(x => x is {syntax.Type.Text})'.";
            return Mismatch(syntax, $"'is' tests the class of one object, and '{path}' is {subject}.", suggestion);
        }

        if (types.Find(syntax.Type, diagnostics) is not { } type)
        {
            types.ReportUnknown(syntax.Type, diagnostics);
            return BuiltInTypes.Unknown;
        }

        if (type.Kind == TypeKind.Unknown || subject.Kind == TypeKind.Unknown)
        {
            return BuiltInTypes.Unknown;
        }

        var mayBe = type.IsA(subject) || subject.IsA(type) || type.IsInterface || subject.IsInterface;
        return type.Kind == TypeKind.Object && mayBe
            ? type
            : Mismatch(
                syntax,
                $"'{path}' is {subject}, which can never be {type}.",
                $"Name a subtype of {subject}, or an interface."
            );
    }

    private TypeSymbol Mismatch(TypeTestSyntax syntax, string message, string suggestion)
    {
        diagnostics.Error(Codes.TypeMismatch, syntax.Location, message, suggestion);
        return BuiltInTypes.Unknown;
    }
}
