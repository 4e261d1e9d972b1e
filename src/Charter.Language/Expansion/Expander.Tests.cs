using Charter.Language.Conditions;
using Charter.Language.Types;

namespace Charter.Language.Expansion;

// How tests are written out: their variables are replaced, and what is known already is settled.
internal sealed partial class Expander
{
    private static Value Resolve(Value value, ExpansionContext context) =>
        value.IsUserOnly
            ? value
            : value.Replace(part => part is Variable variable ? context.Scope[variable.Index] : null);

    private Condition Read(Test test, ExpansionContext context)
    {
        Value Resolved(Value value) => Resolve(value, context);

        return test switch
        {
            _ when test.Children.Any(IsAbsent) => Condition.False,
            Present { Value: UserValue } when actor.SignedIn == true => Condition.True,
            Present present => new Present(Resolved(present.Value), context.Origin),
            Comparison comparison => Folded(
                new Comparison(
                    comparison.Comparator,
                    Resolved(comparison.Left),
                    Resolved(comparison.Right),
                    context.Origin
                )
            ),
            OneOf oneOf => Folded(new OneOf(Resolved(oneOf.Value), oneOf.Options, context.Origin)),
            TextTest match => new TextTest(match.Operator, Resolved(match.Text), Resolved(match.Part), context.Origin),
            _ => throw new ArgumentOutOfRangeException(nameof(test)),
        };
    }

    /// <summary>Settles an equality of constants, which an argument leaves behind, so that it costs no check.</summary>
    private Condition Folded(Test test)
    {
        // Without types, two spellings may be one value. At build time, not every constant has its value.
        var mayFold = model.Types is not null && mode is ExpansionMode.Decide or ExpansionMode.Explain;
        if (
            !mayFold
            || test is not (OneOf or Comparison { Comparator: Comparator.Equal })
            || test.Children[0] is not Constant first
        )
        {
            return test;
        }

        var others = test.Children.Skip(1).Select(other => (other as Constant)?.Content).ToList();
        var areAlike =
            first.Content is string or bool or decimal or Enum
            && others.TrueForAll(other => other?.GetType() == first.Content.GetType());
        return areAlike ? Condition.Of(others.Contains(first.Content)) : test;
    }

    private Condition Quantify(Exists exists, ExpansionContext context)
    {
        if (IsAbsent(exists.Source))
        {
            return Condition.False;
        }

        if (exists.Source is ConvertValue { Type.Kind: TypeKind.Object, Operand.Type.Kind: not TypeKind.String } cast)
        {
            return AsSubtype(exists, Resolve(cast.Operand, context), cast.Type, context);
        }

        var source = Resolve(exists.Source, context);
        if (exists.Source is Variable { Type.Kind: TypeKind.Object or TypeKind.Context or TypeKind.Unknown })
        {
            // A variable that holds an object is never missing, so it can stand for its only element.
            return BodyFor(exists, source, context);
        }

        var variable = new Variable(context.NextIndex, exists.Variable.Type);
        var body = Expand(exists.Body, context.Binding(exists.Variable, variable));
        return Exists.Create(source, variable, body, context.Origin);
    }

    /// <summary><c>is</c>: the subject has the type, and the body holds for it as that type.</summary>
    private Condition AsSubtype(Exists test, Value subject, TypeSymbol type, ExpansionContext context)
    {
        Condition Both(Value tested, Value named)
        {
            var hasType = tested is Variable ? Condition.True : new Present(tested, context.Origin);
            var shown = test.Origin is { } written ? Label(written.Location, hasType) : hasType;
            return Condition.And(shown, BodyFor(test, named, context));
        }

        if (type is TestedType)
        {
            return Both(new ConvertValue(subject, type), new ConvertValue(subject, BuiltInTypes.Unknown));
        }

        if (subject.Type.IsA(type))
        {
            return Both(subject, subject);
        }

        // The process can test for an interface, and SQL only for the classes that have it. What the user refers to may
        // be read in SQL.
        var isInProcess = subject.IsUserOnly && !subject.Has<MemberValue>();
        var types = isInProcess || subject.Type.Kind == TypeKind.Unknown ? [type] : Narrowings(subject.Type, [type]);
        return Condition.Or(
            types.Select(subtype => Narrow(subject, subtype)).Select(narrowed => Both(narrowed, narrowed))
        );
    }

    private Condition BodyFor(Exists exists, Value element, ExpansionContext context) =>
        Expand(exists.Body, context.Binding(exists.Variable, element) with { NextIndex = context.NextIndex });

    private bool IsAbsent(Node value) =>
        actor.SignedIn == false && (value is UserValue || value.Children.Any(IsAbsent));
}
