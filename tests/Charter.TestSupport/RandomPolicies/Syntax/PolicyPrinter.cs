using System.Globalization;
using Charter.TestSupport.RandomPolicies.Model;

namespace Charter.TestSupport.RandomPolicies.Syntax;

/// <summary>Writes a <see cref="PolicyTree"/> in the policy language.</summary>
public static class PolicyPrinter
{
    public static string Print(PolicyTree policy)
    {
        List<string> lines =
        [
            $"using {typeof(Person).Namespace}",
            $"user {nameof(Person)}",
            $"privilege {List(Domain.Privileges)}, {Domain.CyclicPrivilege}",
            $"input {PathTerm.Input}: {nameof(RequestFacts)}",
            $"context {nameof(DocCover)} on {nameof(Doc)}",
        ];
        if (policy.DefaultRole is { } defaultRole)
        {
            lines.Add($"default role {Name(defaultRole)}");
        }

        lines.AddRange(
            policy.Hierarchy.Select(line => $"privilege {line.Privilege}{On(line.On)} includes {List(line.Included)}")
        );
        foreach (var role in policy.Roles)
        {
            lines.AddRange(
                Block(
                    $"role {Name(role.Name)}",
                    [
                        .. role.Includes.Select(name => $"includes {Name(name)}"),
                        .. role.Rules.Select(rule => Print(rule, inRole: true)),
                    ]
                )
            );
        }

        foreach (var resource in policy.Resources)
        {
            lines.AddRange(
                Block(
                    $"resource {resource.Type?.Name ?? "*"}",
                    [
                        .. resource.Relations.Select(line => $"relation {Head(line)} = {Print(line.Body)}"),
                        .. resource.Rules.Select(rule => Print(rule, inRole: false)),
                    ]
                )
            );
        }

        return string.Join('\n', lines) + "\n";
    }

    public static string Print(Test test) =>
        test switch
        {
            OrTest or => $"{Print(or.Left)} or {Print(or.Right)}",
            AndTest and => $"{Grouped(and.Left, and.Left is OrTest)} and {Grouped(and.Right, and.Right is OrTest)}",
            NotTest not => $"not {Grouped(not.Operand, not.Operand is OrTest or AndTest or NotTest)}",
            SignedInTest => "signed_in",
            FlagTest flag => Print(flag.Value),
            RelationTest relation => Call(relation.Name, relation.Arguments.Select(Print)),
            MatchTest match => $"{Print(match.Text)} {match.Operator} {Print(match.Part)}",
            TypeTest { Body: { } body } named =>
                $"({Print(named.Subject)} is {named.Type.Name} {named.Variable} and {Grouped(body, body is OrTest)})",
            TypeTest plain => $"{Print(plain.Subject)} is {plain.Type.Name}",
            CompareTest compare => $"{Print(compare.Left)} {compare.Operator} {Print(compare.Right)}",
            QuantifierTest each => $"{Print(each.Source)}.{(each.All ? "all" : "any")}({Lambda(each)})",
            CanTest can => $"can {can.Name} {Print(can.Target)}{Bound(can)}",
            OfTest of => $"{Call(of.Name, of.Arguments.Select(Print))} of {Print(of.Target)}{Bound(of)}",
            _ => throw new ArgumentOutOfRangeException(nameof(test)),
        };

    private static string Print(RuleLine rule, bool inRole)
    {
        var grants = rule.Grants.IsEmpty
            ? "everything"
            : List(
                rule.Grants.Select(grant =>
                    grant.Members.IsEmpty ? grant.Privilege : $"{grant.Privilege}({List(grant.Members)})"
                )
            );
        var on =
            !rule.On.IsEmpty ? $" on {List(rule.On.Select(type => type.Name))}"
            : inRole && !rule.Grants.IsEmpty ? " on *"
            : "";
        return $"{(rule.Allows ? "allow" : "deny")} {grants}{on}{Clause("if", rule.If)}{Clause("then", rule.Then)}";
    }

    private static string Print(Term term) =>
        term switch
        {
            PathTerm { Root: PathTerm.This, Members.IsEmpty: false } path => string.Join('.', path.Members),
            PathTerm path => string.Join('.', path.Members.Prepend(path.Root)),
            ClockTerm clock => clock.Today ? "today" : "now",
            OffsetTerm offset => $"{Print(offset.Start)} {(offset.Amount < 0 ? '-' : '+')} {Length(offset)}",
            SumTerm sum => $"{Print(sum.Start)} {(sum.Subtracts ? '-' : '+')} {Print(sum.Duration)}",
            ListTerm list => $"[{List(list.Items.Select(Print))}]",
            LiteralTerm literal => literal.Value switch
            {
                null => "null",
                bool flag => flag ? "true" : "false",
                Enum member when !literal.AsString => $"{member.GetType().Name}.{member}",
                string or Guid or Enum => $"\"{literal.Value}\"",
                DateTime time => $"\"{time.ToString("s", CultureInfo.InvariantCulture)}Z\"",
                TimeSpan span => $"\"{span:c}\"",
                DateOnly day => $"\"{day.ToString("O", CultureInfo.InvariantCulture)}\"",
                DateTimeOffset instant => $"\"{instant.ToString("O", CultureInfo.InvariantCulture)}\"",
                float or double => Print(
                    new LiteralTerm(Convert.ToDecimal(literal.Value, CultureInfo.InvariantCulture))
                ),
                var number => Convert.ToString(number, CultureInfo.InvariantCulture)!,
            },
            _ => throw new ArgumentOutOfRangeException(nameof(term)),
        };

    private static IEnumerable<string> Block(string head, string[] body) =>
        body.Length == 0 ? [head + " { }"] : [head + " {", .. body.Select(line => "  " + line), "}"];

    private static string Head(RelationLine line) =>
        Call(line.Name, line.Parameters.Select(parameter => $"{parameter.Name}: {parameter.Type.Name}"));

    private static string Call(string name, IEnumerable<string> items) => items.Any() ? $"{name}({List(items)})" : name;

    private static string On(Type? type) => type is null ? "" : $" on {type.Name}";

    private static string Lambda(QuantifierTest each) =>
        each.Body is null ? "" : $"{each.Variable} => {Print(each.Body)}";

    private static string Length(OffsetTerm offset) =>
        $"{Math.Abs(offset.Amount)} {offset.Unit}{(Math.Abs(offset.Amount) == 1 ? "" : "s")}";

    private static string Clause(string keyword, Test? test) => test is null ? "" : $" {keyword} {Print(test)}";

    private static string Grouped(Test test, bool needed) => needed ? $"({Print(test)})" : Print(test);

    private static string Bound(StepTest step) => step.Bound is { } bound ? $" up to {bound}" : "";

    private static string Name(string name) => name.Contains(' ', StringComparison.Ordinal) ? $"\"{name}\"" : name;

    private static string List(IEnumerable<string> items) => string.Join(", ", items);
}
