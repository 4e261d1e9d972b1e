using Charter.Checks;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Locks;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Explanations;
using Charter.Language.Conditions;
using Charter.Language.Syntax;
using Charter.Plans;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>An <c>ExecuteUpdate</c> or <c>ExecuteDelete</c>, and the rows that a user may apply it to.</summary>
internal sealed class BulkChange
{
    private readonly ModelMap _map;
    private readonly IEntityType? _guarded;
    private readonly string? _unguardable;

    /// <summary>Null for a delete.</summary>
    private readonly List<BulkSetter>? _setters;
    private readonly bool _isPlain;

    private BulkChange(MethodCallExpression call, QueryOutline outline, ModelMap map)
    {
        Call = call;
        _map = map;
        Target = map.EntityOf(call.Method.GetGenericArguments()[0]);
        var setters = (call.Arguments[^1] as NewArrayExpression)
            ?.Expressions.Select(setter => BulkSetter.Of((NewExpression)setter, Target, map))
            .ToList();
        _isPlain = outline.ReadsOneSet && OnlyFilters(call.Arguments[0]) && Target?.GetTableMappings().Count() == 1;
        if (Target is null || setters?.Contains(null) == true || map.GuardedSidesOf(Target).Any())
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
            _setters = setters?.ConvertAll(setter => setter!);
        }
    }

    public MethodCallExpression Call { get; }

    public IEntityType? Target { get; }

    public bool IsDelete => Call.Method.Name == "ExecuteDelete";

    public static BulkChange? In(Expression query, QueryOutline outline, ModelMap map) =>
        query is MethodCallExpression { Method.Name: "ExecuteUpdate" or "ExecuteDelete" } call
            ? new BulkChange(call, outline, map)
            : null;

    /// <summary>The test of the rows that the user may change in this way, or null if they are not guarded.</summary>
    public Condition? RowsToChange(ContextBinding binding, ContextInterpreter? user, QueryContext context)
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

        Condition Permitted(string privilege) =>
            ModelFilter.Of(access.Roles.Plan(privilege, _guarded.ClrType), user.Schema).ShapeFor(user);

        if (_setters is null)
        {
            return Permitted(Names.Delete);
        }

        // A value that depends on the row may delete it or not, so it needs both privileges.
        var deletes = _setters.Exists(setter => setter.Deletes(context) != false);
        var changed = _setters.FindAll(setter => setter.Deletes(context) != true);
        var asked = changed.FindAll(setter => !AppMembers.IsStampedOnUpdate(setter.Member));
        var kind = QuestionKind.Change;
        List<Condition> tests = deletes ? [Permitted(Names.Delete)] : [];
        if (!deletes && asked.Count == 0)
        {
            tests.Add(Permitted(Names.Update));
            kind = QuestionKind.UndeniedChange;
            asked = changed;
        }

        return Condition.And([.. tests, .. Updatable(user, kind, asked, changed)]);
    }

    /// <summary>
    /// Whether the rows must be locked before the statement, which would not test all these filters again after waiting
    /// for a row.
    /// </summary>
    public bool NeedsLocks(ContextBinding binding, Condition?[] filters)
    {
        if (
            filters[^1] is null or { IsUserOnly: true }
            || new LockDialect(binding) is not { IsKnown: true, LocksWholeDatabase: false }
        )
        {
            return false;
        }

        var nodes = filters.OfType<Condition>().SelectMany(filter => filter.Descendants());
        return !_isPlain
            || nodes.Any(node =>
                !node.IsUserOnly && (node is Exists || (node is Value value && _map.RelationOf(value) is not null))
            );
    }

    private static bool OnlyFilters(Expression rows) =>
        rows is MethodCallExpression { Arguments: [var source, ..] } call
            ? (call.Method.DeclaringType != typeof(Queryable) || call.Method.Name == nameof(Queryable.Where))
                && OnlyFilters(source)
            : rows.GetType() == typeof(EntityQueryRootExpression);

    /// <summary>The tests for the asked members. None of them may read a member that is changed.</summary>
    private List<Condition> Updatable(
        ContextInterpreter user,
        QuestionKind kind,
        List<BulkSetter> asked,
        List<BulkSetter> changed
    )
    {
        var roles = user.Acting.Roles;
        Question About(BulkSetter setter) =>
            roles.About(kind, Names.Update, ClrType.Of(_guarded!.ClrType), setter.Names);
        InPlace Update(BulkSetter setter) =>
            roles.Plan(About(setter)).Derived(user.Schema, static (plan, schema) => new InPlace(plan, schema));

        var updates = asked.ConvertAll(Update);
        var refusals = changed
            .Select(setter =>
                Refusal(user, About(setter), asked.Contains(setter) ? Update(setter) : null, updates, setter.Names)
            )
            .OfType<Refusal>()
            .ToList();
        return refusals.Count > 0
            ? throw user.Acting.Refuse(refusals)
            : updates.ConvertAll(update => update.Filter.ShapeFor(user));
    }

    private Refusal? Refusal(
        ContextInterpreter user,
        Question question,
        InPlace? own,
        List<InPlace> all,
        string[] names
    )
    {
        var isNever = own is not null && _map.IsGuarded(_guarded!) && user.WithoutDatabase(own.Condition) == false;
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
