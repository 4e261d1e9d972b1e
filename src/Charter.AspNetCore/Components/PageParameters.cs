using System.Globalization;
using System.Reflection;
using Charter.Guards;
using Charter.Reflection;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.Primitives;

namespace Charter.Components;

/// <summary>What a page receives from its address and its forms, as the inputs that guards look for keys in.</summary>
internal sealed class PageParameters
{
    private const BindingFlags Declared =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly List<PropertyInfo> _given = [];
    private readonly List<(PropertyInfo Property, string Name)> _fromQuery = [];
    private readonly List<(PropertyInfo Property, string Name)> _fromForm = [];

    public PageParameters(Type page)
    {
        foreach (
            var property in page.SelfAndBases()
                .SelectMany(type => type.GetProperties(Declared))
                .DistinctBy(property => property.Name)
        )
        {
            var isRecord = AuthorizedParameters.RecordTypeOf(property.PropertyType) is not null;
            if (property.GetCustomAttribute<SupplyParameterFromQueryAttribute>() is { } query)
            {
                _fromQuery.Add((property, query.Name ?? property.Name));
            }
            else if (property.GetCustomAttribute<SupplyParameterFromFormAttribute>() is { } form)
            {
                _fromForm.Add((property, form.Name ?? property.Name));
            }
            else if (Attribute.IsDefined(property, typeof(ParameterAttribute)))
            {
                (isRecord ? Records : _given).Add(property);
            }
            else if (
                isRecord
                && (
                    property.IsDefined(typeof(InjectAttribute))
                    || property.IsDefined(typeof(CascadingParameterAttribute))
                )
            )
            {
                Fault = $"A guard cannot hand its record to {property.Name}. Make it a [Parameter].";
            }
        }
    }

    /// <summary>The parameters that take what a guard has checked.</summary>
    public List<PropertyInfo> Records { get; } = [];

    public string? Fault { get; }

    public bool ReadsForm => _fromForm.Count > 0;

    /// <summary>The parameters that have a value, as routing would give them.</summary>
    public static RouteValueDictionary RouteValuesOf(IReadOnlyDictionary<string, object?> parameters)
    {
        var values = new RouteValueDictionary();
        foreach (var (name, value) in parameters.Where(parameter => parameter.Value is not null))
        {
            values[name] = value is IFormattable ? Convert.ToString(value, CultureInfo.InvariantCulture) : value;
        }

        return values;
    }

    public IEnumerable<Input> InputsOn(RoutePattern? route) =>
        _given
            .Where(property => route?.GetParameter(property.Name) is not null)
            .Select(property => (Property: property, property.Name))
            .Concat(_fromQuery)
            .Concat(_fromForm)
            .Select(input => Input.Named(input.Property.Name, input.Name, input.Property.PropertyType));

    /// <summary>The values that the page is about to get, by the names of its properties.</summary>
    public PageArguments ArgumentsOf(
        IReadOnlyDictionary<string, object?> parameters,
        IEnumerable<KeyValuePair<string, StringValues>> query,
        IFormCollection? form
    )
    {
        var arguments = new PageArguments();
        foreach (var (name, value) in parameters)
        {
            arguments[name] = value;
        }

        foreach (var (property, name) in _fromQuery)
        {
            arguments[property.Name] = FieldReader.Read(query, name, property.PropertyType);
        }

        foreach (var (property, name) in _fromForm)
        {
            arguments[property.Name] = form is null ? null : FieldReader.Read(form, name, property.PropertyType);
        }

        return arguments;
    }

    /// <summary>The names in the query from which guards have read.</summary>
    public List<string> QueryNamesReadFrom(PageArguments arguments) =>
        [.. _fromQuery.Where(input => arguments.WasRead(input.Property.Name)).Select(input => input.Name)];
}
