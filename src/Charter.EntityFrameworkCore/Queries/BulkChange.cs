using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Explanations;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>An <c>ExecuteUpdate</c> or <c>ExecuteDelete</c>, and the rows that a user may apply it to.</summary>
internal sealed class BulkChange
{
    private readonly ModelMap _map;
    private readonly IEntityType? _guarded;
    private readonly string? _unguardable;

    /// <summary>The members that an update sets, each with all its names. Null for a delete.</summary>
    private readonly List<string[]>? _members;

    private BulkChange(MethodCallExpression call, QueryOutline outline, ModelMap map)
    {
        Call = call;
        _map = map;
        Target = map.EntityOf(call.Method.GetGenericArguments()[0]);
        var members = call.Arguments is [_, NewArrayExpression setters]
            ? setters
                .Expressions.Select(setter => MemberSetBy((LambdaExpression)((NewExpression)setter).Arguments[0]))
                .ToList()
            : null;
        if (Target is null || members?.Contains(null) == true || map.GuardedSidesOf(Target).Any())
        {
            // Which table is written, or whose links, cannot be told from here.
            _guarded = outline
                .Involved.SelectMany(type =>
                    map.GuardedSidesOf(type).Select(side => side.DeclaringEntityType).Append(type)
                )
                .FirstOrDefault(map.MayBeGuarded);
            _unguardable =
                $"Charter cannot tell how this {call.Method.Name} changes {_guarded?.ShortName()}. "
                + "Run it on a query of that type that sets its own members, use SaveChanges, "
                + "or run it inside db.Unchecked(reason).";
        }
        else if (Target.GetDerivedTypesInclusive().Any(map.IsGuarded))
        {
            _guarded = Target;
            _members = members?.Select(member => MemberNames.Of(member!)).ToList();
        }
    }

    public MethodCallExpression Call { get; }

    public IEntityType? Target { get; }

    public static BulkChange? In(Expression query, QueryOutline outline, ModelMap map) =>
        query is MethodCallExpression { Method.Name: "ExecuteUpdate" or "ExecuteDelete" } call
            ? new BulkChange(call, outline, map)
            : null;

    /// <summary>The test of the rows that the user may change in this way, or null if they are not guarded.</summary>
    public Condition? RowsToChange(ContextBinding binding, ContextInterpreter? user)
    {
        if (_guarded is null)
        {
            return null;
        }

        var access = user?.Acting ?? throw binding.NobodyBound(_guarded);
        if (_unguardable is not null)
        {
            return access.Roles.IsUnrestricted ? null : throw new NotSupportedException(_unguardable);
        }

        if (_members is null)
        {
            return ModelFilter.Of(access.Roles.Plan(Names.Delete, _guarded.ClrType), user.Schema).ShapeFor(user);
        }

        var questions = _members
            .Select(names => access.Roles.About(QuestionKind.Change, Names.Update, ClrType.Of(_guarded.ClrType), names))
            .ToList();
        var updates = questions
            .Select(question =>
                access.Roles.Plan(question).Derived(user.Schema, static (plan, schema) => new InPlace(plan, schema))
            )
            .ToList();
        var refusals = _members
            .Select((names, i) => Refusal(user, questions[i], updates[i], updates, names))
            .OfType<Refusal>()
            .ToList();
        return refusals.Count > 0
            ? throw access.Refuse(refusals)
            : Condition.And(updates.Select(update => update.Filter.ShapeFor(user)));
    }

    private Refusal? Refusal(ContextInterpreter user, Question question, InPlace own, List<InPlace> all, string[] names)
    {
        var isNever = _map.IsGuarded(_guarded!) && user.WithoutDatabase(own.Condition) == false;
        if (!isNever && !all.Any(update => update.Reads(names, _guarded!)))
        {
            return null;
        }

        var labelled = user.Acting.Roles.Plan(question with { Explained = true }).Lowered(user.Schema);
        var rules = user.Over(Interpreter.Unknown, () =>
            user.Binding(1, Interpreter.Unknown, null, () => new Tracer(user).Rules(labelled))
        );
        var note = isNever
            ? null
            : "a rule depends on this member, and ExecuteUpdate cannot test each row's new value; use SaveChanges";
        return new Refusal(
            new Explanation(Names.Update, _guarded!.ShortName(), allowed: false, rules, note),
            _guarded.ClrType,
            null,
            names[0]
        );
    }

    /// <summary>The member of the row itself that a setter writes, or null if it goes anywhere else.</summary>
    private IPropertyBase? MemberSetBy(LambdaExpression selector)
    {
        List<string> path = [];
        var owner = Target;
        for (var node = selector.Body; node != selector.Parameters[0]; )
        {
            switch (node)
            {
                case UnaryExpression { NodeType: ExpressionType.Convert or ExpressionType.TypeAs } cast:
                    if (cast.Operand == selector.Parameters[0])
                    {
                        owner = _map.EntityOf(cast.Type) ?? owner;
                    }

                    node = cast.Operand;
                    break;
                case MemberExpression { Expression: { } target } member:
                    path.Insert(0, member.Member.Name);
                    node = target;
                    break;
                case MethodCallExpression
                {
                    Method.Name: nameof(EF.Property),
                    Arguments: [var target, ConstantExpression { Value: string name }]
                }:
                    path.Insert(0, name);
                    node = target;
                    break;
                default:
                    return null;
            }
        }

        ITypeBase? level = owner;
        foreach (var name in path)
        {
            var step = level?.FindMember(name);
            if (step is null or ISkipNavigation or INavigation { ForeignKey.IsOwnership: false })
            {
                return null;
            }

            level = (step as INavigation)?.TargetEntityType ?? (ITypeBase?)(step as IComplexProperty)?.ComplexType;
        }

        return path.Count > 0 ? owner!.FindMember(path[0]) : null;
    }

    /// <summary>A change in which the new values that the rules read are the stored ones.</summary>
    private sealed class InPlace
    {
        private readonly RowReads _newValues;

        public InPlace(Plan change, ModelSchema schema)
        {
            var lowered = change.Lowered(schema);
            _newValues = new RowReads(lowered, 1, schema.Map);
            Condition = RowReads.OverStoredRow(lowered);
            Filter = new ModelFilter(Condition);
        }

        public Condition Condition { get; }

        public ModelFilter Filter { get; }

        // A row's key and type decide which related rows and which rules are its own.
        public bool Reads(string[] names, IEntityType type) =>
            _newValues.Overlaps(names)
            || (Condition is not Truth && names.Any(name => IsKeyOrDiscriminator(type, name)));

        private static bool IsKeyOrDiscriminator(IEntityType type, string name) =>
            type.FindProperty(name) is { } column && (column.IsKey() || column == type.FindDiscriminatorProperty());
    }
}
