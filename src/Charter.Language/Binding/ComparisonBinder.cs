using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>
/// Binds comparisons: checks that the two sides are alike, and gives literals the type of the other side.
/// </summary>
internal sealed class ComparisonBinder(PathBinder paths, ValueBinder values, DiagnosticBag diagnostics)
{
    public Condition IsTrue(ValueSyntax syntax)
    {
        var value = values.Bind(syntax, null);
        var isClaim = (value?.Type.Element ?? value?.Type) == BuiltInTypes.ClaimText;
        if (isClaim || value?.Type.Kind is TypeKind.Boolean or TypeKind.Unknown)
        {
            return Compare(value, "==", Constant.True, syntax.Location);
        }

        var text = syntax.Location.Excerpt;
        return Mismatch(
            syntax.Location,
            $"'{text}' is not true or false.",
            value?.Type.Element is null ? $"Compare it, as in '{text} != null'." : $"Write '{text}.any()'."
        );
    }

    public Condition Bind(ComparisonSyntax syntax)
    {
        var negated = syntax.Operator is "!=" or "not in";
        var result = syntax.Operator is "in" or "not in"
            ? In(syntax)
            : Binary(syntax, negated ? "==" : syntax.Operator);
        return negated ? Condition.Not(result) : result;
    }

    private Condition Binary(ComparisonSyntax syntax, string symbol)
    {
        var left = values.Bind(syntax.Left, null);
        if (symbol == "contains" && left is { Type.Element: not null } and not ClaimValue)
        {
            return In(syntax with { Left = syntax.Right, Right = syntax.Left });
        }

        return Compare(left, symbol, values.Bind(syntax.Right, left?.Type), syntax.Location);
    }

    private Condition In(ComparisonSyntax syntax)
    {
        var left = values.Bind(syntax.Left, null);
        if (syntax.Right is ListSyntax list)
        {
            return AnyOf([
                .. list.Items.Select(item => Compare(left, "==", values.Bind(item, left?.Type), item.Location)),
            ]);
        }

        if (syntax.Right is not PathSyntax path)
        {
            return Mismatch(
                syntax.Right.Location,
                "'in' needs a collection on its right.",
                "Write a list such as '[1, 2]', or use '=='."
            );
        }

        return paths.Some(path, null, IsLeft);

        Condition IsLeft(Variable element, bool isOfCollection)
        {
            if (!isOfCollection && element.Type.Kind is not (TypeKind.Object or TypeKind.Unknown))
            {
                return Mismatch(
                    path.Location,
                    $"'{path.Location.Excerpt}' is {element.Type}, not a collection.",
                    "Use '=='."
                );
            }

            if (left is null)
            {
                return Mismatch(
                    syntax.Left.Location,
                    "A missing value is in no collection, so this never holds.",
                    "Test the value with '== null' on its own."
                );
            }

            return Compare(element, "==", left, syntax.Location, nextIndex: element.Index + 1);
        }
    }

    /// <summary>Joins the tests of a list's items, with those that compare one value to constants as one.</summary>
    private static Condition AnyOf(List<Condition> tests)
    {
        var constants = tests.OfType<Comparison>().Where(test => test.Right is Constant).ToLookup(test => test.Left);
        return Condition.Or([
            .. constants.Select(group =>
                group.Count() == 1
                    ? group.First()
                    : (Condition)new OneOf(group.Key, [.. group.Select(test => (Constant)test.Right).Distinct()])
            ),
            .. tests.Where(test => test is not Comparison { Right: Constant }),
        ]);
    }

    private Condition Compare(Value? left, string symbol, Value? right, Location location, int nextIndex = 0)
    {
        if (TextOperatorOf(symbol) is not null && (left is null || right is null))
        {
            return Mismatch(location, "Null is no text, so this never holds.", "Use '== null' or '!= null'.");
        }

        if (left is null || right is null)
        {
            return symbol == "=="
                ? IsMissing(left ?? right, location)
                : Mismatch(
                    location,
                    "Nothing is less or greater than null, so this never holds.",
                    "Use '== null' or '!= null'."
                );
        }

        // A user may have several claims of one name. A comparison holds when it holds for any of them.
        if ((left as ClaimValue ?? right as ClaimValue) is { } claim)
        {
            var each = new Variable(
                Math.Max(nextIndex, paths.NextVariable(BuiltInTypes.ClaimText).Index),
                BuiltInTypes.ClaimText
            );
            return new Exists(
                claim,
                each,
                Compare(left == claim ? each : left, symbol, left == claim ? right : each, location, each.Index + 1)
            );
        }

        if (TextOperatorOf(symbol) is { } test)
        {
            return Match(new TextTest(test, left, right), symbol, location);
        }

        if (
            Conversions.To(left, right.Type, location, diagnostics) is not { } a
            || Conversions.To(right, a.Type, location, diagnostics) is not { } b
            || !AreAlike(a, symbol, b, location)
        )
        {
            return Condition.False;
        }

        return symbol switch
        {
            "==" => new Comparison(Comparator.Equal, a, b),
            "<" => new Comparison(Comparator.Less, a, b),
            "<=" => new Comparison(Comparator.LessOrEqual, a, b),
            ">" => new Comparison(Comparator.Less, b, a),
            _ => new Comparison(Comparator.LessOrEqual, b, a),
        };
    }

    private static TextOperator? TextOperatorOf(string symbol) =>
        symbol switch
        {
            "starts with" => TextOperator.StartsWith,
            "ends with" => TextOperator.EndsWith,
            "contains" => TextOperator.Contains,
            _ => null,
        };

    private Condition Match(TextTest test, string symbol, Location location)
    {
        // Without types, what contains something may be a collection of anything.
        var mayBeCollection = test is { Operator: TextOperator.Contains, Text.Type.Kind: TypeKind.Unknown };
        var other = new[] { test.Text.Type, test.Part.Type }.FirstOrDefault(type =>
            type.Kind is not (TypeKind.String or TypeKind.Unknown)
        );
        if (other is null || mayBeCollection)
        {
            return test;
        }

        var suggestion = other.Element is null
            ? "Use '==' or 'in' for other values."
            : $"Write 'Collection.any(x => x {symbol} …)'.";
        return Mismatch(location, $"'{symbol}' tests text, and this is {other}.", suggestion);
    }

    private Condition IsMissing(Value? value, Location location) =>
        value switch
        {
            null => Condition.True,
            ClaimValue claim => Condition.Not(
                new Exists(claim, paths.NextVariable(BuiltInTypes.ClaimText), Condition.True)
            ),
            { Type.Kind: TypeKind.Collection } => Mismatch(
                location,
                "A collection is never missing, only empty.",
                "Write 'not Collection.any()'."
            ),
            _ => Condition.Not(new Present(value)),
        };

    private bool AreAlike(Value left, string symbol, Value right, Location location)
    {
        var (a, b) = (left.Type, right.Type);
        (string Message, string Suggestion)? fault = (a.Kind, b.Kind) switch
        {
            (TypeKind.Context, _) or (_, TypeKind.Context) => (
                "A context without a type has no record to compare.",
                "Test only 'user' here."
            ),
            _ when a == BuiltInTypes.AnyResource || b == BuiltInTypes.AnyResource => (
                "'this' can be of any type here.",
                "Put the rule on the types that it is meant for."
            ),
            (TypeKind.Unknown, _) or (_, TypeKind.Unknown) => null,
            (TypeKind.Collection, _) or (_, TypeKind.Collection) => (
                "A collection cannot be compared.",
                "Write 'x in Collection' or 'Collection.any(x => …)'."
            ),
            _ when !Conversions.AreComparable(a, b) => (
                $"{Describe(a)} cannot be compared with {b}.",
                a.Kind == TypeKind.Object || b.Kind == TypeKind.Object
                    ? "Compare an object with an object of its type, or a key with a key."
                    : "Compare values of one type."
            ),
            _ when symbol != "==" && !Conversions.IsOrdered(a) => (
                $"{Describe(a)} has no order.",
                "Use '==', '!=' or 'in'."
            ),
            _ => null,
        };
        if (fault is var (message, suggestion))
        {
            Mismatch(location, message, suggestion);
        }

        return fault is null;
    }

    private static string Describe(TypeSymbol type) => char.ToUpperInvariant(type.Name[0]) + type.Name.Substring(1);

    private Condition Mismatch(Location location, string message, string suggestion)
    {
        diagnostics.Error(Codes.TypeMismatch, location, message, suggestion);
        return Condition.False;
    }
}
