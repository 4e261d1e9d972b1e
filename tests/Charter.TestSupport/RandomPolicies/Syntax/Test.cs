using System.Collections.Immutable;

namespace Charter.TestSupport.RandomPolicies.Syntax;

/// <summary>A condition.</summary>
public abstract record Test;

public sealed record AndTest(Test Left, Test Right) : Test;

public sealed record OrTest(Test Left, Test Right) : Test;

public sealed record NotTest(Test Operand) : Test;

public sealed record SignedInTest : Test;

/// <summary>A boolean value on its own.</summary>
public sealed record FlagTest(Term Value) : Test;

/// <summary>A relation of <c>this</c>, by its bare name.</summary>
public sealed record RelationTest(string Name) : Test
{
    public ImmutableList<Term> Arguments { get; init; } = [];
}

/// <summary><c>starts with</c>, <c>ends with</c> or <c>contains</c>.</summary>
public sealed record MatchTest(Term Text, string Operator, Term Part) : Test;

/// <summary><c>Subject is Type Variable and Body</c>. Without a body it has no variable.</summary>
public sealed record TypeTest(PathTerm Subject, Type Type, string Variable, Test? Body) : Test;

/// <summary>
/// A comparison with <c>==</c>, <c>!=</c>, <c>&lt;</c>, <c>&lt;=</c>, <c>&gt;</c>, <c>&gt;=</c>, <c>in</c> or <c>not
/// in</c>.
/// </summary>
public sealed record CompareTest(Term Left, string Operator, Term Right) : Test;

/// <summary><c>Source.any(Variable => Body)</c> or <c>all</c>. Without a body it is <c>any()</c>.</summary>
public sealed record QuantifierTest(PathTerm Source, bool All, string Variable, Test? Body) : Test;

/// <summary>
/// A step to other rows. <c>TargetType</c> is the static type at the end of the path, by which bounded steps are
/// counted.
/// </summary>
public abstract record StepTest(string Name, PathTerm Target, Type TargetType, int? Bound) : Test
{
    public ImmutableList<Term> Arguments { get; init; } = [];
}

/// <summary><c>can Name Target [up to Bound]</c></summary>
public sealed record CanTest(string Name, PathTerm Target, Type TargetType, int? Bound)
    : StepTest(Name, Target, TargetType, Bound);

/// <summary><c>Name of Target [up to Bound]</c></summary>
public sealed record OfTest(string Name, PathTerm Target, Type TargetType, int? Bound)
    : StepTest(Name, Target, TargetType, Bound);
