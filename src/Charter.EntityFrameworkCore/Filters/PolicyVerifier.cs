using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Syntax;
using Charter.Lowering;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>Finds the rules that cannot become SQL, by translating them. No query runs.</summary>
internal static class PolicyVerifier
{
    /// <summary>What an app with <c>AddCharter</c> does at start-up and on each reload.</summary>
    public static void VerifyAtLoad(ContextBinding binding, Policy policy)
    {
        if (policy.Edition.IsStrict)
        {
            Verify(binding, policy, onlyGuardedReads: true);
        }
    }

    /// <param name="binding">The context.</param>
    /// <param name="policy">The policy.</param>
    /// <param name="onlyGuardedReads">True leaves out rules that no query needs unless the app asks for a list.</param>
    public static void Verify(ContextBinding binding, Policy policy, bool onlyGuardedReads)
    {
        var model = policy.Model;
        var everybody = new Actor(_ => true, SignedIn: true);
        var diagnostics = new DiagnosticBag();
        foreach (
            var type in binding
                .Map.Model.GetEntityTypes()
                .Where(type =>
                    onlyGuardedReads ? binding.Map.GuardsReads(type) : !type.IsOwned() && !type.IsPropertyBag
                )
        )
        {
            var symbol = ClrType.Of(type.ClrType);
            var rules = onlyGuardedReads
                ? RuleSelection.For(model, everybody, Names.Read, symbol).Select(applied => applied.Rule)
                : model.Rules.All;
            var expander = new Expander(model, everybody, ExpansionMode.Explain);

            // A rule on a mapped base type is checked there.
            foreach (
                var rule in rules.Where(rule =>
                    symbol.IsA(rule.Resource)
                    && (
                        onlyGuardedReads
                        || type.BaseType is null
                        || !ClrType.Of(type.BaseType.ClrType).IsA(rule.Resource)
                    )
                )
            )
            {
                var condition = new Lowerer(binding.Map.WithStoredUser).Lower(
                    Unlabelled(expander.Written(rule.If, symbol, rule))
                );
                foreach (var fault in Faults(binding, type, new ModelFilter(condition).RepresentativeShape()))
                {
                    var cause = fault.Origin?.Rule ?? rule;
                    diagnostics.Error(
                        Codes.Untranslatable,
                        fault.Origin?.Location ?? rule.Location,
                        $"The rule '{cause.Location.Excerpt}' cannot become SQL: {fault.Cause}",
                        fault.Remedy
                    );
                }
            }
        }

        if (diagnostics.HasErrors)
        {
            throw new PolicyException(diagnostics.ToList());
        }
    }

    /// <summary>The smallest parts of a condition over <see cref="Variable"/> 0 that do not translate.</summary>
    public static IEnumerable<UntranslatableRuleException> Faults(
        ContextBinding binding,
        IEntityType type,
        Condition condition,
        Func<Condition, Condition>? around = null
    )
    {
        around ??= part => part;
        if (condition.IsUserOnly || Fault(binding, type, around(condition), condition) is not { } fault)
        {
            return [];
        }

        var inside = condition is Exists exists
            ? part => around(new Exists(exists.Source, exists.Variable, part, exists.Origin))
            : around;
        return condition
            .Children.OfType<Condition>()
            .SelectMany(part => Faults(binding, type, part, inside))
            .DefaultIfEmpty(fault);
    }

    // Explaining keeps every rule that a `can` leads to, even beside one that allows everything. Only the labels have
    // to go.
    private static Condition Unlabelled(Condition condition) =>
        condition switch
        {
            Labelled { Rule: not null, Body: Truth } => new Present(new UserValue(ClrType.Of(typeof(object)))),
            Labelled label => Unlabelled(label.Body),
            _ => condition.Map(Unlabelled, value => value),
        };

    private static UntranslatableRuleException? Fault(
        ContextBinding binding,
        IEntityType type,
        Condition whole,
        Condition part
    )
    {
        try
        {
            var template = new ModelFilterWriter(binding).Template(whole, type.ClrType);
            var row = Expression.Parameter(type.ClrType);
            var test = Expression.Lambda(template.Apply(row, ModelFilterWriter.Parameters(template.Slots, "p")), row);
            QueryCompiler
                .Of(binding)
                .Compile<bool>(
                    Expression.Call(
                        typeof(Queryable),
                        nameof(Queryable.Any),
                        [type.ClrType],
                        new EntityQueryRootExpression(type),
                        Expression.Quote(test)
                    ),
                    async: false
                );
            return null;
        }
        catch (UntranslatableRuleException error)
        {
            return error;
        }
        catch (Exception error) when (error is InvalidOperationException or NotSupportedException)
        {
            var members = part.Descendants()
                .OfType<MemberValue>()
                .Where(member => !member.IsUserOnly)
                .Select(member => $"{member.Target.Type}.{member.Member.Name}")
                .Distinct()
                .Take(3);
            return new UntranslatableRuleException(
                part.Descendants().OfType<Test>().FirstOrDefault()?.Origin,
                $"the provider cannot translate its test of {string.Join(" and ", members.DefaultIfEmpty(type.ShortName()))}.",
                "Store the member as a type that the database can compare, or rewrite the test.",
                error
            );
        }
    }
}
