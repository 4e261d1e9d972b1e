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

    private Input(string name, string path, Type type, Func<Arguments, object?> read, Action<Arguments, object?>? write)
    {
        Name = name;
        Path = path;
        Type = type;
        _read = read;
        _write = write;
        _parser = KeyParser.For(type);
        IsList =
            _parser is null && ClrType.Of(type).Element is ClrType element && KeyParser.For(element.Type) is not null;
    }

    /// <summary>The name under which the request gives it.</summary>
    public string Name { get; }

    /// <summary>How the handler's code reaches it, such as <c>form.Id</c>.</summary>
    public string Path { get; }

    public Type Type { get; }

    public bool IsList { get; }

    /// <summary>Whether it is an object with members, and not a value or a list of values.</summary>
    public bool IsModel => _parser is null && !IsList;

    /// <summary>Whether it can differ from the route value of its name.</summary>
    public bool CanDifferFromRoute { get; private init; } = true;

    /// <summary>The members of a model.</summary>
    public IEnumerable<Input> Members =>
        !IsModel
            ? []
            : Type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .Where(property =>
                    property.GetMethod is { IsPublic: true }
                    && property.GetIndexParameters().Length == 0
                    && !property.PropertyType.IsByRefLike
                    && !property.PropertyType.IsByRef
                )
                .Select(property => Of(property, property.Name, $"{Path}.{property.Name}", _read));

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
        };

    public static Input OfInstance(PropertyInfo property, string name) =>
        Of(property, name, property.Name, arguments => arguments.Instance);

    public object? Read(Arguments arguments) => _read(arguments);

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

    /// <summary>Whether it holds a record's key. Where it holds none, it is given that one.</summary>
    public bool Agrees(Arguments arguments, object record)
    {
        var key = Conventions.KeyValueOf(record) is { } own ? _parser?.Parse(own) : null;
        var value = Read(arguments);
        if (Conventions.IsSet(value))
        {
            return value!.Equals(key);
        }

        _write?.Invoke(arguments, key ?? value);
        return true;
    }

    private static IDictionary<string, object?> ByName(Arguments arguments) =>
        (IDictionary<string, object?>)arguments.Values;

    private static IList<object?> ByPosition(Arguments arguments) => (IList<object?>)arguments.Values;

    private static Input Of(PropertyInfo property, string name, string path, Func<Arguments, object?> owner)
    {
        return new(
            name,
            path,
            property.PropertyType,
            arguments => owner(arguments) is { } target ? property.GetValue(target) : null,
            property.CanWrite ? Write : null
        );

        void Write(Arguments arguments, object? value)
        {
            if (owner(arguments) is { } target)
            {
                property.SetValue(target, value);
            }
        }
    }
}
