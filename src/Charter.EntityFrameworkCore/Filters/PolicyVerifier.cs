using Charter.EntityFrameworkCore.Mapping;
using Charter.Language.Conditions;
using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Lowering;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Filters;

/// <summary>
/// Finds the rules that cannot become SQL with their own meaning, by translating them. No query runs.
/// </summary>
internal static class PolicyVerifier
{
    private static readonly Actor Everybody = new(_ => true, SignedIn: true);

    /// <summary>Stands for a test that SQL is given as a parameter, and whose answer is not known here.</summary>
    private static readonly Condition Open = new Present(new UserValue(ClrType.Of(typeof(object))));

    /// <summary>What an app with <c>AddCharter</c> does at start-up and on each reload.</summary>
    public static void VerifyAtLoad(ContextBinding binding, Policy policy)
    {
        var mapped = MappedPolicy.Of(policy, binding);
        foreach (var hazard in SplitModels.UserRelationsElsewhere(policy, binding))
        {
            mapped.ThrowOrWarn(hazard);
        }

        if (policy.Edition.IsStrict)
        {
            Verify(binding, policy, allowsCodeRelations: true);
        }
    }

    /// <param name="binding">The context.</param>
    /// <param name="policy">The policy.</param>
    /// <param name="allowsCodeRelations">
    /// True passes a <c>CodeRelation</c> that reading does not need: by using one, the app has said that it has no SQL.
    /// </param>
    public static void Verify(ContextBinding binding, Policy policy, bool allowsCodeRelations = false)
    {
        var mapped = MappedPolicy.Of(policy, binding);
        var diagnostics = new DiagnosticBag();
        foreach (var type in binding.Map.Model.GetEntityTypes().Where(type => !type.IsOwned() && !type.IsPropertyBag))
        {
            var symbol = ClrType.Of(type.ClrType);
            var expander = new Expander(policy.Model, Everybody, ExpansionMode.Explain);
            var forReading = RuleSelection
                .For(policy.Model, Everybody, Names.Read, symbol)
                .Select(applied => applied.Rule)
                .ToHashSet();
            foreach (var rule in policy.Model.Rules.All.Where(rule => IsFirstToHave(type, rule)))
            {
                var written = Unlabelled(expander.Written(rule.If, symbol, rule));
                var needed =
                    allowsCodeRelations && !forReading.Contains(rule) ? WithoutCodeRelations(written) : written;
                var filter = new ModelFilter(
                    new Lowerer(mapped.WithStoredUser).Lower(needed, isPositive: !rule.IsDeny)
                );
                var shape = filter.RepresentativeShape();
                var faults = Faults(binding, type, shape).ToList();
                if (faults.Count == 0 && DatabaseLimits.Exceeded(binding, type, shape) is { } cause)
                {
                    faults.Add(new(null, cause, "Lower its bounds, or store what it follows in a column."));
                }

                foreach (var fault in faults)
                {
                    Report(rule, fault, fault.Remedy, diagnostics);
                }

                foreach (
                    var fault in filter
                        .InexactOn(binding.Map)
                        .Where(fault => mapped.Refuses(MappingHazards.InexactTest(fault)))
                )
                {
                    Report(rule, fault, MappingHazards.RemedyWithCode(fault), diagnostics);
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
        var parts = condition is Recursion recursion
            ? [WithoutRecursions(recursion.Unfolded())]
            : condition.Children.OfType<Condition>();
        return parts.SelectMany(part => Faults(binding, type, part, inside)).DefaultIfEmpty(fault);
    }

    // A rule on a mapped base type is checked there.
    private static bool IsFirstToHave(IEntityType type, Rule rule) =>
        ClrType.Of(type.ClrType).IsA(rule.Resource.RecordType)
        && (type.BaseType is null || !ClrType.Of(type.BaseType.ClrType).IsA(rule.Resource.RecordType));

    private static void Report(Rule rule, UntranslatableRuleException fault, string remedy, DiagnosticBag diagnostics)
    {
        var cause = fault.Origin?.Rule ?? rule;
        var message = $"The rule '{cause.Location.Excerpt}' cannot become SQL: {fault.Cause}";
        diagnostics.Error(Codes.Untranslatable, fault.Origin?.Location ?? rule.Location, message, remedy);
    }

    // Explaining keeps every rule that a `can` leads to, even beside one that allows everything. Only the labels have
    // to go.
    private static Condition Unlabelled(Condition condition) =>
        condition switch
        {
            Labelled { Rule: not null, Body: Truth } => Open,
            Labelled label => Unlabelled(label.Body),
            _ => condition.Map(Unlabelled, value => value),
        };

    private static Condition WithoutRecursions(Condition condition) =>
        condition is Recursion ? Open : condition.Map(WithoutRecursions, value => value);

    private static Condition WithoutCodeRelations(Condition condition) =>
        condition is Comparison { Left: HostValue { Code: HostCode { IsOpaque: true } } }
            ? Open
            : condition.Map(WithoutCodeRelations, value => value);

    private static UntranslatableRuleException? Fault(
        ContextBinding binding,
        IEntityType type,
        Condition whole,
        Condition part
    )
    {
        try
        {
            var writer = new ModelFilterWriter(binding);
            var template = writer.Template(writer.Plan(whole, RowCount.Many), type.ClrType);
            var parameters = ModelFilterWriter.Parameters(template.Slots, "p");
            var rows = QueryCalls.Where(new EntityQueryRootExpression(type), row => template.Apply(row, parameters));
            var query = Expression.Call(typeof(Queryable), nameof(Queryable.Any), [type.ClrType], rows);
            QueryCompiler.Of(binding).Compile<bool>(query, async: false);
            return null;
        }
        catch (UntranslatableRuleException error)
        {
            return error;
        }
        catch (Exception error) when (error is InvalidOperationException or NotSupportedException)
        {
            var members = part.Descendants().OfType<MemberValue>().Where(member => !member.IsUserOnly);
            var names = members.Select(member => $"{member.Target.Type}.{member.Member.Name}").Distinct().Take(3);
            var tested = string.Join(" and ", names.DefaultIfEmpty(type.ShortName()));
            return new UntranslatableRuleException(
                part.Descendants().OfType<Test>().FirstOrDefault()?.Origin,
                $"the provider cannot translate its test of {tested}.",
                "Store the member as a type that the database can compare, or rewrite the test.",
                error
            );
        }
    }
}
