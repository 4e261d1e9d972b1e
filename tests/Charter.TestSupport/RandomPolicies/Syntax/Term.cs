using System.Collections.Immutable;

namespace Charter.TestSupport.RandomPolicies.Syntax;

/// <summary>A value.</summary>
public abstract record Term;

/// <summary>A path from <c>this</c>, <c>user</c>, the input, a parameter or a variable.</summary>
public sealed record PathTerm(string Root, ImmutableList<string> Members) : Term
{
    public const string This = "this";
    public const string User = "user";
    public const string Input = "request";

    public PathTerm Dot(string member) => this with { Members = Members.Add(member) };
}

/// <summary>A constant. <c>AsString</c> prints an enum member as a string, which the binder converts.</summary>
public sealed record LiteralTerm(object? Value, bool AsString = false) : Term;

public sealed record ListTerm(ImmutableList<LiteralTerm> Items) : Term;

/// <summary><c>now</c> or <c>today</c>.</summary>
public sealed record ClockTerm(bool Today) : Term;

/// <summary>A time plus or minus some of <c>second</c>, <c>minute</c>, <c>hour</c> or <c>day</c>.</summary>
public sealed record OffsetTerm(Term Start, int Amount, string Unit) : Term;

/// <summary>A time plus or minus a <see cref="TimeSpan"/> that a path leads to.</summary>
public sealed record SumTerm(Term Start, bool Subtracts, PathTerm Duration) : Term;
