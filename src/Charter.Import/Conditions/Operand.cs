using System.Globalization;
using Charter.Import.Ruby;
using Charter.Language.Syntax;

namespace Charter.Import.Conditions;

/// <summary>Whether a value can be nil, and whose it is.</summary>
internal enum Nilness
{
    Never,
    Always,
    OfRecord,
    OfUser,
}

/// <summary>A value in a condition of the output.</summary>
/// <param name="Text">As a policy spells it.</param>
/// <param name="Nilness">Whether it can be nil.</param>
/// <param name="Reachable">Holds when Ruby gets to the value, and does not fail on a nil on the way.</param>
/// <param name="TestsRecord">Whether it is read from the record.</param>
internal sealed record Operand(string Text, Nilness Nilness, Clause Reachable, bool TestsRecord)
{
    private const string This = "this";

    /// <summary>The record. Its members need no <c>this.</c> before them.</summary>
    public static Operand Record { get; } = new(This, Nilness.Never, Clause.True, true);

    public static Operand Nil { get; } = new("null", Nilness.Always, Clause.True, false);

    /// <summary>A user who is known to be signed in.</summary>
    public static Operand SignedInUser { get; } =
        new("user", Nilness.Never, Clause.True, false) { BelongsToUser = true };

    /// <summary>The user, who may be nobody.</summary>
    public static Operand User { get; } = SignedInUser with { Exists = Clause.SignedIn };

    /// <summary>Holds when the value is there, so that Ruby can call a method on it.</summary>
    public Clause Exists { get; init; } = Clause.True;

    /// <summary>Whether it is a literal or a constant, which may stand in a list.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Whether it is a string that is written out.</summary>
    public bool IsText => Text.StartsWith('"');

    /// <summary>Whether it is a string, or a constant or attribute that could be one.</summary>
    public bool MayBeText => IsText || IsConstant || Nilness is Nilness.OfRecord or Nilness.OfUser || IsInput;

    private bool IsConstant => IsFixed && char.IsUpper(Text[0]);

    private bool IsInput { get; init; }

    private bool BelongsToUser { get; init; }

    /// <summary>A value that the app passes with its question. Its nils count as the user's do.</summary>
    public static Operand Input(string name) => SignedInUser with { Text = name, IsInput = true };

    public static Operand Fixed(string text) => new(text, Nilness.Never, Clause.True, false) { IsFixed = true };

    /// <summary>The operand for a literal or a constant, or null if a policy cannot spell it.</summary>
    public static Operand? Of(RubyValue value) =>
        value switch
        {
            NilValue => Nil,
            BooleanValue boolean => Fixed(boolean.Value ? "true" : "false"),
            NumberValue number => Fixed(number.Value.ToString(CultureInfo.InvariantCulture)),
            TextValue text => Fixed(Names.QuoteString(text.Text)),

            // A policy has no constants outside a type.
            ConstantValue constant when constant.Path.Split("::") is [_, _, ..] names => Fixed(
                string.Join('.', [.. names[..^1], Inflection.Pascal(names[^1])])
            ),
            _ => null,
        };

    /// <summary>An element of this collection, under a lambda's variable.</summary>
    public Operand Element(string variable) =>
        new(variable, Nilness.Never, Clause.True, TestsRecord) { BelongsToUser = BelongsToUser };

    /// <summary>The member for a Ruby method, or null if there can be none.</summary>
    public Operand? Member(string method)
    {
        if (IsFixed || Nilness == Nilness.Always || Inflection.Member(method) is not { } name)
        {
            return null;
        }

        // A bare `User` is refused as too like `user`.
        var text = Text == This && name != "User" ? name : $"{Text}.{name}";
        var isKey = name == "Id";
        var nilness = BelongsToUser ? Nilness.OfUser : Nilness.OfRecord;
        return new(text, isKey ? Nilness.Never : nilness, Exists, TestsRecord)
        {
            Exists = isKey ? Exists : Clause.Compare(text, "==", "null", TestsRecord).Not(),
            BelongsToUser = BelongsToUser,
        };
    }

    /// <summary>A test on the elements of this collection. <paramref name="variable"/> names the element.</summary>
    public Clause Any(string variable, Func<Operand, Clause> test) =>
        Clause.Any(Text, variable, test(Element(variable)), TestsRecord);
}
