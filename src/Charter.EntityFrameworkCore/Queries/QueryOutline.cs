using Charter.EntityFrameworkCore.Filters;
using Charter.EntityFrameworkCore.Mapping;
using Charter.Filters;
using Charter.Plans;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Query;

namespace Charter.EntityFrameworkCore.Queries;

/// <summary>
/// A question that the app wrote into a query: a filter, <c>Permitted</c>, <c>WhereUserIs</c>, or
/// <c>access.Can(…)</c> on a row.
/// </summary>
/// <param name="Node">Where it stands in the query.</param>
/// <param name="Type">The type of the records that it is about.</param>
/// <param name="Resolve">Reads who asks what from the query's parameters.</param>
internal sealed record WrittenQuestion(
    Expression Node,
    Type Type,
    Func<QueryContext, (Access Access, Plan Plan)> Resolve
);

/// <summary>What a query holds that matters to Charter, found once for all users.</summary>
internal sealed class QueryOutline
{
    private readonly ModelMap _map;
    private readonly HashSet<IEntityType> _roots = [];
    private readonly HashSet<string> _names = [];
    private readonly HashSet<string> _methods = [];
    private int _rootCount;

    public QueryOutline(Expression query, ModelMap map)
    {
        _map = map;
        query.Replace(Note);

        // Going by names alone finds too much and never too little. A type that is found in vain costs one unused
        // filter.
        var reached = new HashSet<IEntityType>();
        var seen = new HashSet<IEntityType>(_roots);
        int known;
        do
        {
            known = seen.Count + _names.Count;
            foreach (var type in seen.ToList())
            {
                foreach (var filter in type.GetRootType().GetDeclaredQueryFilters())
                {
                    filter.Expression?.Replace(node => NoteInFilter(node, reached));
                }

                reached.UnionWith(NavigationsOf(type).Where(Mentions).SelectMany(TargetsOf));
            }

            seen.UnionWith(reached);
        } while (seen.Count + _names.Count > known);

        Involved = seen;
        Rows =
            KeyLookups.IsOne(query, map) ? RowCount.Few
            : IsPaged(query) ? RowCount.Page
            : RowCount.Many;
        ReadsOneSet = _rootCount == 1 && reached.All(type => type.IsOwned());
        Navigated = [.. reached.Where(map.MayGuardReads)];
        ReadGuarded = [.. seen.Where(map.MayGuardReads)];
    }

    /// <summary>How many rows its filters are asked about.</summary>
    public RowCount Rows { get; }

    public List<WrittenQuestion> Questions { get; } = [];

    /// <summary>False when the query says that it tracks nothing.</summary>
    public bool MayTrack =>
        _methods.Contains("AsTracking")
        || !_methods.Any(name => name.StartsWith("AsNoTracking", StringComparison.Ordinal));

    /// <summary>True when the query has one root, and follows no navigation to other rows.</summary>
    public bool ReadsOneSet { get; }

    public bool IgnoresAppFilters => _methods.Contains(nameof(EntityFrameworkQueryableExtensions.IgnoreQueryFilters));

    /// <summary>The types that the query may touch.</summary>
    public IReadOnlySet<IEntityType> Involved { get; }

    /// <summary>Those of them whose reads are guarded.</summary>
    public List<IEntityType> ReadGuarded { get; }

    /// <summary>Those of these that it may reach through a navigation.</summary>
    public IReadOnlyList<IEntityType> Navigated { get; }

    public bool Mentions(INavigationBase navigation) => navigation.IsEagerLoaded || _names.Contains(navigation.Name);

    /// <summary>
    /// The entity type, if this node is where a query gets rows from: a set, SQL, or a table-valued function.
    /// </summary>
    public IEntityType? RootType(Expression node) =>
        node switch
        {
            EntityQueryRootExpression root => root.EntityType,
            MethodCallExpression call when _map.Model.FindDbFunction(call.Method) is { IsScalar: false } =>
                _map.Model.FindEntityType(ClrType.Of(call.Type).DeclaredElement),
            _ => null,
        };

    private static bool IsPaged(Expression query) =>
        query is MethodCallExpression { Arguments: [var source, ..] } call
        && (
            call.Method.Name is nameof(Queryable.Take) or nameof(Queryable.First) or nameof(Queryable.FirstOrDefault)
            || IsPaged(source)
        );

    private static IEnumerable<INavigationBase> NavigationsOf(IEntityType type) =>
        type.GetRootType()
            .GetDerivedTypesInclusive()
            .SelectMany(level =>
                level.GetDeclaredNavigations().Concat<INavigationBase>(level.GetDeclaredSkipNavigations())
            );

    private static IEntityType[] TargetsOf(INavigationBase navigation) =>
        navigation is ISkipNavigation link
            ? [link.JoinEntityType, link.TargetEntityType]
            : [navigation.TargetEntityType];

    private static Func<QueryContext, T>? Argument<T>(Expression node) =>
        node switch
        {
            QueryParameterExpression parameter => context =>
                (T)(context.Parameters[parameter.Name] ?? throw new ArgumentNullException(parameter.Name)),
            ConstantExpression { Value: T value } => _ => value,
            _ => null,
        };

    private Expression? Note(Expression node)
    {
        if (QuestionAt(node) is { } question)
        {
            Questions.Add(question);

            // A portable filter's own body is dropped, so only its subject counts.
            if (PortableFilter.Match(node) is var (_, subject))
            {
                subject.Replace(Note);
                return node;
            }
        }

        if (
            node is MethodCallExpression call
            && call.Method.DeclaringType == typeof(EntityFrameworkQueryableExtensions)
        )
        {
            _methods.Add(call.Method.Name);
        }

        return NoteInFilter(node, _roots);
    }

    private Expression? NoteInFilter(Expression node, HashSet<IEntityType> roots)
    {
        if (RootType(node) is { } type)
        {
            roots.Add(type);
            _rootCount++;
        }

        if (node is MemberExpression member)
        {
            _names.Add(member.Member.Name);
        }
        else if (node is ConstantExpression { Value: string path })
        {
            _names.UnionWith(path.Split('.'));
        }

        return null;
    }

    private WrittenQuestion? QuestionAt(Expression node)
    {
        if (PortableFilter.Match(node) is var (handle, subject))
        {
            var read = Argument<FilterHandle>(handle)
                ?? throw new NotSupportedException(
                    "A Charter filter was changed beyond recognition. Pass it to Where as it is."
                );
            return new WrittenQuestion(node, subject.Type, context =>
            {
                var filter = read(context);
                return (filter.Access, filter.Plan);
            });
        }

        if (node is not MethodCallExpression call)
        {
            return null;
        }

        if (
            call.Method.DeclaringType == typeof(CharterQueryableExtensions)
            && call.Arguments is [_, var access, var name]
        )
        {
            return QuestionOf(node, access, name, call.Method.GetGenericArguments()[0]);
        }

        if (call.Method.Name == nameof(Access.Can) && call.Object?.Type == typeof(Access) && call.Arguments.Count == 2)
        {
            var type = QueryRewriter.Unboxed(call.Arguments[1]).Type;
            return _map.EntityOf(type) is null ? null : QuestionOf(node, call.Object, call.Arguments[0], type);
        }

        return null;
    }

    private static WrittenQuestion? QuestionOf(Expression node, Expression access, Expression name, Type type)
    {
        if (Argument<Access>(access) is not { } who || Argument<string>(name) is not { } what)
        {
            return null;
        }

        var isRelation = node is MethodCallExpression { Method.Name: nameof(CharterQueryableExtensions.WhereUserIs) };
        return new WrittenQuestion(node, type, context =>
        {
            var asker = who(context);
            var asked = what(context);
            return (asker, isRelation ? asker.PlanOfRelation(asked, ClrType.Of(type)) : asker.Roles.Plan(asked, type));
        });
    }
}
