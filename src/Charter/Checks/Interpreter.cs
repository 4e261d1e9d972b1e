using System.Collections;
using Charter.Language.Conditions;
using Charter.Language.Types;
using Charter.Lowering;
using Charter.Reflection;

namespace Charter.Checks;

/// <summary>
/// Reads a lowered condition when some of its values may be out of reach: there is no record, or a relation is not
/// loaded. The answer is null unless it is the same whatever those values are. One instance serves one thread.
/// </summary>
internal class Interpreter(Access access)
{
    private readonly List<(int Index, object? Content, Value? Source)> _scope = [];
    private (string Path, Origin? Origin)? _notLoaded;
    private (InputValue Input, Origin? Origin)? _notGiven;
    private Origin? _origin;
    private Dictionary<Value, IReadOnlyList<object?>?>? _collections;

    /// <summary>Stands for a value that is out of reach.</summary>
    public static object Unknown { get; } = new();

    /// <summary>How conditions must be lowered for this interpreter.</summary>
    public virtual Schema Schema => Schema.ForObjects;

    protected Access Access { get; } = access;

    /// <summary>Decides a lowered condition for a subject, and for a change also for its new values.</summary>
    public bool? Holds(Condition condition, object subject, object? changed = null)
    {
        var outer = _scope.Count;
        _scope.Add((0, subject, null));
        _scope.Add((1, changed, null));
        try
        {
            return Holds(condition);
        }
        finally
        {
            _scope.RemoveRange(outer, 2);
        }
    }

    /// <summary>What this interpreter takes in place of an object of the app's.</summary>
    public virtual object Subject(object record) => record;

    /// <summary>The answer for a record, or an exception that names what it would need.</summary>
    public bool Require(Condition condition, object record) => Holds(condition, record) ?? throw NotLoaded();

    /// <summary>
    /// The content of a value that depends on no record, or an exception that names what it would need.
    /// </summary>
    public object? Require(Node node, Origin? origin)
    {
        _origin = origin;
        var content = node is Condition condition ? Holds(condition) ?? Unknown : Read((Value)node);
        return content == Unknown ? throw NotLoaded() : content;
    }

    /// <summary>
    /// Throws if an answer stayed open because the app's objects lack something, and not for want of a record.
    /// </summary>
    /// <param name="needsInputs">False lets an input that was not given leave the answer open.</param>
    public void ThrowIfNotLoaded(bool needsInputs = true)
    {
        if (!needsInputs)
        {
            _notGiven = null;
        }

        if (_notLoaded is not null || _notGiven is not null)
        {
            throw NotLoaded();
        }
    }

    public T Over<T>(object subject, Func<T> read) => Binding(0, subject, null, read);

    public T Binding<T>(int index, object? content, Value? source, Func<T> read)
    {
        _scope.Add((index, content, source));
        try
        {
            return read();
        }
        finally
        {
            _scope.RemoveAt(_scope.Count - 1);
        }
    }

    public virtual bool? Holds(Condition condition)
    {
        _origin = (condition as Test)?.Origin ?? _origin;
        return condition switch
        {
            Truth truth => truth.Holds,
            Labelled label => Holds(label.Body),
            Negation negation => !Holds(negation.Operand),
            Junction junction => Join(junction),
            Present present => IsPresent(present.Value),
            OneOf oneOf => Test(Read(oneOf.Value), oneOf, static (value, test) =>
                test.Options.Any(option => option.Content.Equals(value))
            ),
            Comparison comparison => Compare(comparison),
            TextTest test => Matches(test),
            Exists exists => Some(exists),
            Recursion recursion => new RecursionWalk(this, recursion).Run(),
            _ => throw new ArgumentOutOfRangeException(nameof(condition)),
        };
    }

    /// <summary>
    /// The content of a value: null when it is missing, <see cref="Unknown"/> when it is out of reach.
    /// </summary>
    public virtual object? Read(Value value) =>
        value switch
        {
            Variable variable => Lookup(variable).Content,
            UserValue => Access.User,
            InputValue input => InputList.Find(Access.Inputs, ClrType.TypeOf(input.Type)) ?? NotGiven(input),
            Constant constant => constant.Content,
            ClockValue clock => Scalars.Clock(Access.UtcNow, clock.IsToday, ClrType.TypeOf(clock.Type)),
            MemberValue member => ReadMember(member),
            ClaimValue claim => From(claim.User, user => ((ClaimsUser)user).Claims(claim.Name)),
            ShiftValue shift => From(shift.Operand, operand => Scalars.Shift(operand, shift.By)),
            ConvertValue conversion => From(conversion.Operand, operand =>
                Convert(operand, ClrType.TypeOf(conversion.Type))
            ),
            DateSum sum => Add(sum),
            HostValue host => Invoke(host),
            IComputedValue computed => computed.Compute(this),
            _ => throw new ArgumentOutOfRangeException(nameof(value)),
        };

    /// <summary>The elements that an <see cref="Exists"/> ranges over, or null when they are out of reach.</summary>
    public virtual IReadOnlyList<object?>? Elements(Value source)
    {
        var content = Read(source);
        if (content == Unknown)
        {
            return null;
        }

        if (content is null)
        {
            return [];
        }

        if (source.Type.Element is null)
        {
            return [content];
        }

        var ofObjects = source.Type.Element.Kind == TypeKind.Object;
        return Guarded(() =>
            ((IEnumerable)content).Cast<object?>().Where(element => element is not null || !ofObjects).ToList()
        );
    }

    /// <summary>The same, read once for a source that depends on no variable.</summary>
    public IReadOnlyList<object?>? ElementsOnce(Value source)
    {
        if (!source.IsUserOnly)
        {
            return Elements(source);
        }

        _collections ??= [];
        if (!_collections.TryGetValue(source, out var elements))
        {
            elements = Elements(source);
            _collections[source] = elements;
        }

        return elements;
    }

    /// <summary>Whether <see cref="Elements"/> costs no more than reading memory.</summary>
    public virtual bool IsAtHand(Value source) => true;

    /// <summary>Answers a goal of a recursion for one row without walking on from it. Null is "not known".</summary>
    public virtual bool TryAnswer(Recursion recursion, int goal, object row, int steps, out bool? answer)
    {
        answer = null;
        return false;
    }

    /// <summary>What tells the rows of a recursion apart, by reference.</summary>
    public virtual object Identity(object row) => row;

    protected virtual bool? IsPresent(Value value)
    {
        if (value is MemberValue { Member: ClrMember { ForeignKey: { } key } reference } member)
        {
            var target = Read(member.Target);
            if (IsObject(target))
            {
                return Get(reference, target!) is not null || Conventions.IsSet(Get(key, target!));
            }
        }

        return Test(Read(value), value, static (_, _) => true);
    }

    protected virtual object? ReadMember(MemberValue value)
    {
        if (
            Schema.ForeignKeyFor(value) is { } foreignKey
            && value.Target is MemberValue { Member: ClrMember reference } hop
        )
        {
            return From(hop.Target, owner =>
            {
                if (Get(reference, owner) is { } loaded)
                {
                    return Get((ClrMember)value.Member, loaded);
                }

                var key = Get(foreignKey, owner);
                return Conventions.IsSet(key) ? key : null;
            });
        }

        return From(value.Target, target => ReadFromObject(value, target));
    }

    protected object? ReadFromObject(MemberValue value, object target)
    {
        var member = (ClrMember)value.Member;
        if (Get(member, target) is { } content)
        {
            return content;
        }

        var isNotLoaded =
            value.Type.Kind == TypeKind.Collection
            || (member.ForeignKey is { } key && Conventions.IsSet(Get(key, target)));
        return isNotLoaded ? Lacks(value) : null;
    }

    protected virtual object? Convert(object content, Type type) => Scalars.Convert(content, type);

    /// <summary>What the app's code gets for a content: an object of the app's, or <see cref="Unknown"/>.</summary>
    protected virtual object? Argument(object content, Type parameter) => content;

    protected virtual bool? Some(Exists exists)
    {
        if (Elements(exists.Source) is not { } elements)
        {
            // Whatever the elements are, none can pass a body that the user alone fails.
            return Binding(exists.Variable.Index, Unknown, exists.Source, () => Holds(exists.Body)) == false
                ? false
                : null;
        }

        return Some(exists, elements);
    }

    protected bool? Some(Exists exists, IEnumerable<object?> elements)
    {
        bool? result = false;
        var body = () => Holds(exists.Body);
        foreach (var element in elements)
        {
            result |= Binding(exists.Variable.Index, element, exists.Source, body);
            if (result == true)
            {
                break;
            }
        }

        return result;
    }

    protected object? From(Value operand, Func<object, object?> read)
    {
        var content = Read(operand);
        return IsObject(content) ? read(content!) : content;
    }

    protected object? Get(ClrMember member, object target)
    {
        try
        {
            return member.Read(target);
        }
        catch (Exception error)
        {
            throw new RuleEvaluationException(_origin, error);
        }
    }

    private static bool IsObject(object? content) => content is not null && content != Unknown;

    private static bool? Test<T>(object? content, T state, Func<object, T, bool> test) =>
        content == Unknown ? null : content is not null && test(content, state);

    private bool? Join(Junction junction)
    {
        bool? result = junction.IsAnd;
        for (var i = 0; i < junction.Operands.Count && result != !junction.IsAnd; i++)
        {
            result = junction.IsAnd ? result & Holds(junction.Operands[i]) : result | Holds(junction.Operands[i]);
        }

        return result;
    }

    private bool? Compare(Comparison comparison)
    {
        if (Read(comparison.Left) is not { } left || Read(comparison.Right) is not { } right)
        {
            return false;
        }

        if (comparison.Left.Type.Kind is not (TypeKind.Object or TypeKind.Struct))
        {
            return left == Unknown || right == Unknown ? null : Scalars.Compare(comparison.Comparator, left, right);
        }

        var a = left == Unknown ? left : Argument(left, typeof(object));
        var b = right == Unknown ? right : Argument(right, typeof(object));
        return a == Unknown || b == Unknown
            ? null
            : a is not null && b is not null && Guarded(() => Scalars.Compare(comparison.Comparator, a, b));
    }

    private bool? Matches(TextTest test)
    {
        if (Read(test.Text) is not { } text || Read(test.Part) is not { } part)
        {
            return false;
        }

        return text == Unknown || part == Unknown ? null : TextTest.Matches(test.Operator, (string)text, (string)part);
    }

    private object? Add(DateSum sum)
    {
        if (Read(sum.Date) is not { } date || Read(sum.Duration) is not { } duration)
        {
            return null;
        }

        return date == Unknown || duration == Unknown
            ? Unknown
            : DateSums.Add(date, (TimeSpan)duration, sum.IsSubtracted);
    }

    private object? Invoke(HostValue host)
    {
        var code = (HostCode)host.Code;
        var arguments = host
            .Arguments.Select(
                (argument, i) => From(argument, content => Argument(content, code.Lambda.Parameters[i].Type))
            )
            .ToArray();
        if (arguments.Any(argument => argument is null))
        {
            return null;
        }

        if (arguments.Any(argument => argument == Unknown))
        {
            return Unknown;
        }

        var result = Guarded(() => code.Invoke(code.TakesUser ? [.. arguments, Access.User] : arguments));
        return result is null && host.Type.Kind == TypeKind.Collection ? Lacks(host) : result;
    }

    private T Guarded<T>(Func<T> appCode)
    {
        try
        {
            return appCode();
        }
        catch (Exception error)
        {
            throw new RuleEvaluationException(_origin, error);
        }
    }

    private (int Index, object? Content, Value? Source) Lookup(Variable variable)
    {
        var at = _scope.Count - 1;
        while (_scope[at].Index != variable.Index)
        {
            at--;
        }

        return _scope[at];
    }

    private object Lacks(Value value)
    {
        _notLoaded ??= (PathOf(value), _origin);
        return Unknown;
    }

    private object NotGiven(InputValue input)
    {
        _notGiven ??= (input, _origin);
        return Unknown;
    }

    private string PathOf(Value value) =>
        value switch
        {
            MemberValue member => $"{PathOf(member.Target)}.{member.Member.Name}",
            ConvertValue conversion => PathOf(conversion.Operand),
            Variable variable => Lookup(variable).Source is { } source && !source.Uses(variable)
                ? PathOf(source)
                : ClrType.TypeOf(variable.Type).Unproxied().Name,
            HostValue host => host.Code.ToString()!,
            UserValue => "user",
            InputValue input => input.Name,
            _ => value.Type.Name,
        };

    private InvalidOperationException NotLoaded() =>
        _notGiven is var (input, origin)
            ? new MissingInputException(input.Name, ClrType.TypeOf(input.Type), origin)
            : new RelationNotLoadedException(_notLoaded!.Value.Path, _notLoaded.Value.Origin);
}

/// <summary>A value that a later stage adds to the tree, and that knows how to read itself.</summary>
internal interface IComputedValue
{
    object? Compute(Interpreter interpreter);
}
