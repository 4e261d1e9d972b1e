using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Language.Expansion;

// How the rules that bear on a question combine into its answer.
internal sealed partial class Expander
{
    private readonly Dictionary<(string, TypeSymbol), List<AppliedRule>> _selected = [];

    /// <summary>
    /// Whether the user has the privilege on <see cref="Variable"/> 0, for at least one of its members.
    /// </summary>
    public Condition Decision(string privilege, TypeSymbol type) =>
        Whole(new Permission(privilege, new Variable(0, type), null));

    /// <summary>
    /// Whether no deny of the whole privilege holds for <see cref="Variable"/> 0, whatever the allows say.
    /// </summary>
    public Condition Undenied(string privilege, TypeSymbol type) =>
        ByHierarchy(new Variable(0, type), subject =>
            NoneHolds(
                Select(privilege, subject.Type).Where(rule => rule.Rule is { IsDeny: true } && rule.Members is null),
                subject,
                ExpansionContext.Start(1)
            )
        );

    /// <summary>
    /// Whether the user has the privilege for one member. Null stands for any member that no list names.
    /// </summary>
    public Condition Decision(string privilege, TypeSymbol type, string? member) =>
        ByHierarchy(new Variable(0, type), subject =>
        {
            var rules = Select(privilege, subject.Type).Where(rule => rule.Covers(member)).ToList();
            return Condition.And(
                AnyHolds(rules.Where(rule => !rule.Rule.IsDeny), subject, ExpansionContext.Start(1)),
                NoneHolds(rules.Where(rule => rule.Rule.IsDeny), subject, ExpansionContext.Start(1))
            );
        });

    /// <summary>
    /// Whether a member may change when <see cref="Variable"/> 0 is the stored row and <see cref="Variable"/> 1 the new
    /// values.
    /// </summary>
    /// <remarks>
    /// An allow with <c>then</c> describes one step, so its two halves count only together: otherwise the rules for
    /// "draft to submitted" and "submitted to accepted" would add up to "draft to accepted", which neither grants.
    /// </remarks>
    public Condition Change(TypeSymbol type, string? member) => ByHierarchy(new Variable(0, type), stored =>
        {
            var changed = Narrow(new Variable(1, type), stored.Type);
            var context = ExpansionContext.Start(2);
            var rules = Select(Names.Update, stored.Type).Where(rule => rule.Covers(member)).ToList();
            var plain = rules.Where(rule => !rule.Rule.IsDeny && rule.Rule.Then is null).ToList();
            var steps = rules.Where(rule => !rule.Rule.IsDeny && rule.Rule.Then is not null);
            var denies = rules.Where(rule => rule.Rule.IsDeny).ToList();
            return Condition.And(
                Condition.Or([
                    Condition.And(AnyHolds(plain, stored, context), AnyHolds(plain, changed, context)),
                    .. steps.Select(step =>
                        Condition.And(Holds(step, stored, context), Holds(step, changed, context, then: true))
                    ),
                ]),
                NoneHolds(denies, stored, context),
                NoneHolds(denies, changed, context, then: true)
            );
        });

    /// <summary>Whether no deny holds for a <see cref="Change"/> of a member, whatever the allows say.</summary>
    public Condition UndeniedChange(TypeSymbol type, string? member) => ByHierarchy(new Variable(0, type), stored =>
        {
            var changed = Narrow(new Variable(1, type), stored.Type);
            var context = ExpansionContext.Start(2);
            var denies = Select(Names.Update, stored.Type).FindAll(rule => rule.Rule.IsDeny && rule.Covers(member));
            return Condition.And(NoneHolds(denies, stored, context), NoneHolds(denies, changed, context, then: true));
        });

    /// <summary>
    /// The members that the rules for a privilege single out, for the type or any subtype. All others fare alike.
    /// </summary>
    public IReadOnlyCollection<string> ListedMembers(string privilege, TypeSymbol type) =>
        [
            .. Select(privilege, type)
                .SelectMany(rule => rule.Members ?? [])
                .Concat(OwnHierarchies(type).SelectMany(subtype => ListedMembers(privilege, subtype)))
                .Distinct(),
        ];

    private Condition Permitted(string privilege, Value record, ExpansionContext context) =>
        ByHierarchy(record, subject =>
        {
            var rules = Select(privilege, subject.Type);
            var denies = rules.Where(rule => rule.Rule.IsDeny).ToList();
            var memberDenies = denies.Where(deny => deny.Members is not null).ToList();

            // An allow without a list always has a member that no deny lists. One with a list needs one of its own left
            // over.
            string? ListOf(AppliedRule allow) =>
                allow.Members is null || memberDenies.Count == 0 ? null : string.Join(",", allow.Members);
            Condition IsLeftOver(string member) =>
                NoneHolds(memberDenies.Where(deny => deny.Covers(member)), subject, context);
            Condition Allows(IGrouping<string?, AppliedRule> alike)
            {
                var holds = AnyHolds(alike, subject, context);
                return alike.Key is null
                    ? holds
                    : Condition.And(holds, Condition.Or(alike.First().Members!.Select(IsLeftOver)));
            }

            var allows = rules.Where(rule => !rule.Rule.IsDeny).GroupBy(ListOf).Select(Allows);
            return Condition.And(
                Condition.Or(allows),
                NoneHolds(denies.Where(deny => deny.Members is null), subject, context)
            );
        });

    /// <summary>The rules of a context over a class see the subject as a record of that class.</summary>
    private Value RecordOf(Value subject) =>
        subject is Variable { Type: ContextType context } variable
            ? new Variable(variable.Index, RecordType ?? context.RecordType)
            : subject;

    private Condition ByHierarchy(Value subject, Func<Value, Condition> answer) =>
        ByRuntimeType(subject, OwnHierarchies, answer);

    private IEnumerable<TypeSymbol> OwnHierarchies(TypeSymbol type) => Narrowings(type, model.Privileges.Scopes);

    private List<AppliedRule> Select(string privilege, TypeSymbol type)
    {
        if (!_selected.TryGetValue((privilege, type), out var rules))
        {
            rules = RuleSelection.For(model, actor, privilege, type, work => Work += work);
            _selected[(privilege, type)] = rules;
        }

        return rules;
    }

    private Condition AnyHolds(
        IEnumerable<AppliedRule> rules,
        Value subject,
        ExpansionContext context,
        bool then = false
    ) => Condition.Or(rules.Select(rule => Holds(rule, subject, context, then)));

    private Condition NoneHolds(
        IEnumerable<AppliedRule> rules,
        Value subject,
        ExpansionContext context,
        bool then = false
    ) => Condition.Not(AnyHolds(rules, subject, context.Negated(), then));

    private Condition Holds(AppliedRule applied, Value subject, ExpansionContext context, bool then = false)
    {
        var rule = applied.Rule;
        var narrowed = Narrow(RecordOf(subject), applied.Narrowing);
        var body = Expand(then ? rule.Then ?? rule.If : rule.If, narrowed, context with { Rule = rule });
        if (rule is { Role: null, IsDeny: false } && actor.SignedIn is null)
        {
            body = Condition.And(new Present(new UserValue(model.UserType)), body);
        }

        var labelled = Label(rule.Location, body is Truth ? Opaque(body) : body, rule);
        if (rule.OnlyUnnamedTypes)
        {
            var named = PolicyModel.Topmost(Narrowings(subject.Type, model.Resources));
            return Condition.And([
                .. named.Select(type => Condition.Not(new Present(Narrow(subject, type)))),
                labelled,
            ]);
        }

        return Condition.And(applied.Narrowing is null ? Condition.True : new Present(narrowed), labelled);
    }
}
