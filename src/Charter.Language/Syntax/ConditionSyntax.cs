using Charter.Language.Conditions;
using Charter.Language.Text;

namespace Charter.Language.Syntax;

internal abstract record ConditionSyntax(Location Location);

internal sealed record JunctionSyntax(bool IsAnd, IReadOnlyList<ConditionSyntax> Operands, Location Location)
    : ConditionSyntax(Location);

internal sealed record NotSyntax(ConditionSyntax Operand, Location Location) : ConditionSyntax(Location);

internal sealed record SignedInSyntax(Location Location) : ConditionSyntax(Location);

/// <summary>A value on its own: a boolean or a relation.</summary>
internal sealed record TestSyntax(ValueSyntax Value) : ConditionSyntax(Value.Location);

/// <summary>
/// Two values with <c>==</c>, <c>!=</c>, an ordering, <c>in</c>, <c>not in</c> or a text test between them.
/// </summary>
internal sealed record ComparisonSyntax(ValueSyntax Left, string Operator, ValueSyntax Right, Location Location)
    : ConditionSyntax(Location);

internal sealed record QuantifierSyntax(
    PathSyntax Source,
    bool IsAll,
    NameSyntax? Variable,
    ConditionSyntax? Body,
    Location Location
) : ConditionSyntax(Location);

/// <summary><c>can name path</c>, or <c>name of path</c> when <paramref name="IsRelation"/>.</summary>
internal sealed record DelegationSyntax(
    bool IsRelation,
    NameSyntax Name,
    PathSyntax Target,
    IReadOnlyList<ValueSyntax> Arguments,
    int? Bound,
    Location Location
) : ConditionSyntax(Location);

/// <summary>A relation of the record itself, with arguments.</summary>
internal sealed record RelationCallSyntax(NameSyntax Name, IReadOnlyList<ValueSyntax> Arguments, Location Location)
    : ConditionSyntax(Location);

/// <summary><c>path is Type</c>. The rest of its <c>and</c> sees the object as <paramref name="Variable"/>.</summary>
internal sealed record TypeTestSyntax(PathSyntax Subject, NameSyntax Type, NameSyntax? Variable, Location Location)
    : ConditionSyntax(Location);

/// <summary>A condition that C# supplied, already a tree over <see cref="Variable"/> 0.</summary>
internal sealed record HostConditionSyntax(Condition Condition, Location Location) : ConditionSyntax(Location);

/// <summary>Stands where a condition did not parse, so that what surrounds it is still checked.</summary>
internal sealed record BrokenSyntax(Location Location) : ConditionSyntax(Location);

internal abstract record ValueSyntax(Location Location);

internal sealed record PathSyntax(IReadOnlyList<NameSyntax> Names)
    : ValueSyntax(Names[0].Location.Through(Names[Names.Count - 1].Location));

internal sealed record ClockSyntax(bool IsToday, Location Location) : ValueSyntax(Location);

internal sealed record ShiftSyntax(ValueSyntax Value, TimeSpan By, Location Location) : ValueSyntax(Location);

internal sealed record DateSumSyntax(ValueSyntax Date, bool IsSubtracted, PathSyntax Duration, Location Location)
    : ValueSyntax(Location);

/// <summary>A string, a decimal, a boolean or null.</summary>
internal sealed record LiteralSyntax(object? Value, Location Location) : ValueSyntax(Location);

internal sealed record ListSyntax(IReadOnlyList<ValueSyntax> Items, Location Location) : ValueSyntax(Location);
