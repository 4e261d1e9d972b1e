using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Analysis.Normalization;

/// <summary>What the way in which conditions use a path proves about it, when its type is unknown.</summary>
internal sealed class PathFacts
{
    private readonly HashSet<string> _single = [];
    private readonly HashSet<string> _objects = [];
    private readonly HashSet<string> _ordered = [];
    private readonly Budget _budget;

    /// <param name="conditions">Conditions on one record.</param>
    /// <param name="budget">Limits the work.</param>
    public PathFacts(IEnumerable<Condition> conditions, Budget budget)
    {
        _budget = budget;
        foreach (var condition in conditions)
        {
            Collect(condition, []);
        }
    }

    /// <summary>The resources' names, and the members that any condition uses as an object.</summary>
    public static HashSet<string> Objects(params PolicyModel[] models) =>
        [
            .. new PathFacts(models.SelectMany(model => model.Conditions), new Budget(long.MaxValue))._objects,
            .. models.SelectMany(model => model.Resources).Select(resource => resource.Name),
        ];

    /// <summary>A path's text, in which an element is called as its collection is.</summary>
    public static string PathOf(Value value, Dictionary<int, string> elements) =>
        value switch
        {
            MemberValue member => $"{PathOf(member.Target, elements)}.{member.Member.Name}",
            ConvertValue cast => PathOf(cast.Operand, elements),
            Variable variable => elements.TryGetValue(variable.Index, out var path) ? path : "this",
            UserValue => "user",
            InputValue input => $"input {input.TypeName}",
            _ => "?",
        };

    /// <summary>
    /// Whether this is <c>user.Claims.name</c>, which may have several values although it is compared like one.
    /// </summary>
    public static bool IsClaim(Value value) => ClaimName(value) is not null;

    /// <summary>The names after <c>user.Claims</c>, joined by dots. Null for any other value.</summary>
    public static string? ClaimName(Value value) =>
        value switch
        {
            MemberValue { Type.Kind: not TypeKind.Unknown } => null,
            MemberValue { Target: MemberValue { Target: UserValue, Member.Name: "Claims" } } claim => claim.Member.Name,
            MemberValue inner when ClaimName(inner.Target) is { } outer => $"{outer}.{inner.Member.Name}",
            _ => null,
        };

    /// <summary>Whether the path is compared or read through somewhere, which a collection cannot be.</summary>
    public bool IsSingle(string path) => _single.Contains(path);

    /// <summary>Whether the path stands beside <c>&lt;</c> somewhere, which text cannot.</summary>
    public bool IsOrdered(string path) => _ordered.Contains(path);

    /// <summary>
    /// Whether a member of the record is proved to be an object, and so not an enum that shares its type's name.
    /// </summary>
    public bool IsObject(string member) => _objects.Contains(member);

    private void Collect(Condition condition, Dictionary<int, string> elements)
    {
        _budget.Spend();
        if (condition is Exists exists)
        {
            NoteObject(exists.Source, depth: 1);
            Collect(exists.Body, new(elements) { [exists.Variable.Index] = PathOf(exists.Source, elements) });
            return;
        }

        // No enum member is compared with a literal, the clock, the user or the user's key.
        var besidePlain = condition is Comparison ? condition.Children.Any(IsPlain) : condition is not TextTest;

        // What contains something may be a collection.
        var unproved = condition is TextTest { Operator: TextOperator.Contains } test ? test.Text : null;
        foreach (var child in condition.Children)
        {
            if (child is Condition operand)
            {
                Collect(operand, elements);
            }
            else if (
                condition is Test
                && ((child as ShiftValue)?.Operand ?? child) is MemberValue value
                && !IsClaim(value)
                && value != unproved
            )
            {
                NoteObject(value, depth: besidePlain ? 2 : 3);
                if (condition is Comparison { Comparator: not Comparator.Equal })
                {
                    _ordered.Add(PathOf(value, elements));
                }

                for (var path = value; path is not null; path = Bare(path.Target) as MemberValue)
                {
                    _single.Add(PathOf(path, elements));
                }
            }
        }
    }

    private void NoteObject(Value value, int depth)
    {
        for (var path = value as MemberValue; path is not null; path = Bare(path.Target) as MemberValue)
        {
            if (--depth <= 0 && Bare(path.Target) is Variable)
            {
                _objects.Add(path.Member.Name);
            }
        }
    }

    private static bool IsPlain(Node side) =>
        side is not (MemberValue or Variable or InputValue) or MemberValue { Target: UserValue, Member.Name: "Id" };

    private static Value Bare(Value value) => value is ConvertValue cast ? Bare(cast.Operand) : value;
}
