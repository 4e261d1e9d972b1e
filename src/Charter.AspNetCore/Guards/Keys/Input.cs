using System.Collections;
using System.Reflection;
using Charter.Hosting;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>The values that a handler is about to be called with.</summary>
/// <param name="Values">By name for MVC and Razor Pages, by position for a minimal API.</param>
/// <param name="Instance">The controller or page model.</param>
internal sealed record Arguments(object Values, object? Instance = null);

/// <summary>
/// Something that a handler receives from the request: a parameter, a bound property, or a member of either.
/// </summary>
internal sealed class Input
{
    private readonly Func<Arguments, object?> _read;
    private readonly Action<Arguments, object?>? _write;
    private readonly KeyParser? _parser;
    private readonly bool _isCollection;

    private Input(string name, string path, Type type, Func<Arguments, object?> read, Action<Arguments, object?>? write)
    {
        Name = name;
        Path = path;
        Type = type;
        _read = read;
        _write = write;
        _parser = KeyParser.ForInput(type);

        var element = _parser is null ? (ClrType.Of(type).Element as ClrType)?.Type : null;
        _isCollection = element is not null;
        ItemType = (element ?? type).Plain();
        IsModel = KeyParser.ForInput(ItemType) is null;
    }

    /// <summary>The name under which the request gives it.</summary>
    public string Name { get; }

    /// <summary>How the handler's code reaches it, such as <c>form.Id</c>.</summary>
    public string Path { get; }

    public Type Type { get; }

    /// <summary>Its type, or that of its elements.</summary>
    public Type ItemType { get; }

    /// <summary>The model that it is a member of.</summary>
    public Input? Owner { get; private init; }

    /// <summary>The attributes of its parameter or property.</summary>
    public IReadOnlyList<Attribute> Attributes { get; private init; } = [];

    /// <summary>
    /// Whether it gives any number of values: it is a list of them, or a member of the models in a list.
    /// </summary>
    public bool IsList => !IsModel && IsMany;

    /// <summary>Whether it is an object with members or a list of those, and not a value or a list of values.</summary>
    public bool IsModel { get; }

    /// <summary>Whether it can differ from the route value of its name.</summary>
    public bool CanDifferFromRoute { get; private init; } = true;

    /// <summary>The members of a single model.</summary>
    public IEnumerable<Input> Members => IsMany ? [] : Children;

    /// <summary>The members of a model, or of each model in a list.</summary>
    public IEnumerable<Input> Children =>
        IsModel
            ? ItemType.GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(IsReadable).Select(Child)
            : [];

    /// <summary>The models that it lies in, nearest first.</summary>
    public IEnumerable<Input> Owners => Owner is null ? [] : Owner.Owners.Prepend(Owner);

    /// <summary>Its name, and those that attributes give it in the request.</summary>
    public IEnumerable<string> AllNames => Attributes.Select(BindingAttributes.NameIn).OfType<string>().Prepend(Name);

    private bool IsMany => _isCollection || Owner?.IsMany == true;

    public static Input Named(string parameter, string name, Type type) =>
        new(
            name,
            parameter,
            type,
            arguments => ByName(arguments).TryGetValue(parameter, out var value) ? value : type.Default(),
            (arguments, value) => ByName(arguments)[parameter] = value
        );

    public static Input At(ParameterInfo parameter, string name, bool canDifferFromRoute) =>
        new(
            name,
            parameter.Name ?? name,
            parameter.ParameterType,
            arguments => ByPosition(arguments)[parameter.Position],
            (arguments, value) => ByPosition(arguments)[parameter.Position] = value
        )
        {
            CanDifferFromRoute = canDifferFromRoute,
            Attributes = [.. parameter.GetCustomAttributes()],
        };

    public static Input OfInstance(PropertyInfo property, string name) =>
        new(
            name,
            property.Name,
            property.PropertyType,
            arguments => property.GetValue(arguments.Instance),
            Writer(property, arguments => arguments.Instance)
        );

    /// <summary>
    /// The one object that a framework makes of a request. It comes as <see cref="Arguments.Values"/>.
    /// </summary>
    public static Input OfMessage(Type type) => new("request", "request", type, arguments => arguments.Values, null);

    public object? Read(Arguments arguments) => _read(arguments);

    /// <summary>
    /// Whether a name that the app has written means this input: its name, its path, or the end of its path.
    /// </summary>
    public bool IsCalled(string name)
    {
        var path = KeyNames.PathIn(name);
        return AllNames.Any(own => KeyNames.Same(own, path))
            || KeyNames.Same(Path, path)
            || Path.EndsWith("." + path, StringComparison.OrdinalIgnoreCase);
    }

    public void Overwrite(Arguments arguments, object value)
    {
        var parsed = _parser?.Parse(value) ?? Type.Default();
        if (Equals(parsed, Read(arguments)))
        {
            return;
        }

        if (_write is null)
        {
            throw new InvalidOperationException($"{Path} differs from the route, and cannot be set.");
        }

        _write(arguments, parsed);
    }

    /// <summary>Whether it holds a key. Where it holds none, it is given that one.</summary>
    public bool Agrees(Arguments arguments, object? key)
    {
        var expected = key is null ? null : _parser?.Parse(key);
        var value = Read(arguments);
        if (Conventions.IsSet(value))
        {
            return value!.Equals(expected);
        }

        _write?.Invoke(arguments, expected ?? value);
        return true;
    }

    private static IDictionary<string, object?> ByName(Arguments arguments) =>
        (IDictionary<string, object?>)arguments.Values;

    private static IList<object?> ByPosition(Arguments arguments) => (IList<object?>)arguments.Values;

    private static bool IsReadable(PropertyInfo property) =>
        property is { GetMethod.IsPublic: true, PropertyType: { IsByRefLike: false, IsByRef: false, IsPointer: false } }
        && property.GetIndexParameters().Length == 0;

    private static Action<Arguments, object?>? Writer(PropertyInfo property, Func<Arguments, object?> owner)
    {
        return property.CanWrite ? Write : null;

        void Write(Arguments arguments, object? value)
        {
            if (owner(arguments) is { } target)
            {
                property.SetValue(target, value);
            }
        }
    }

    private Input Child(PropertyInfo property)
    {
        Func<Arguments, object?> read = IsMany
            ? arguments => ReadFromEach(arguments, property)
            : arguments => Read(arguments) is { } target ? property.GetValue(target) : null;
        return new(
            property.Name,
            $"{Path}.{property.Name}",
            property.PropertyType,
            read,
            IsMany ? null : Writer(property, _read)
        )
        {
            Owner = this,
            Attributes = [.. property.GetCustomAttributes()],
        };
    }

    /// <summary>
    /// A member of every model in the list, as one flat list. What is null names nothing, and is left out.
    /// </summary>
    private List<object?> ReadFromEach(Arguments arguments, PropertyInfo property)
    {
        var models = (Read(arguments) as IEnumerable)?.OfType<object>() ?? [];
        var values = models.Select(model => property.GetValue(model)).OfType<object>();
        return [.. values.SelectMany(value => RecordKey.AsList(value) ?? [value])];
    }
}
