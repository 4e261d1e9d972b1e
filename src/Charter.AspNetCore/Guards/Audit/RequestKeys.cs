using Charter.Hosting;
using Charter.Reflection;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Charter.Guards;

/// <summary>A value of the request that may name a record.</summary>
/// <param name="Name">How a guard's <c>Key</c> would name it.</param>
/// <param name="Input">Null for a route value.</param>
/// <param name="Type">The type of record that its name or its own type points to, if any.</param>
internal sealed record RequestKey(string Name, Input? Input, Type? Type);

/// <summary>
/// Finds the values by which a request can name records. Every route value may be one, whatever it is called. Elsewhere
/// a value counts by its name or its type, since most of what a request holds is content.
/// </summary>
internal sealed class RequestKeys(GuardSite site, IReadOnlyList<Type> guarded)
{
    private const int MostInputs = 10_000;

    private static readonly string[] Languages = ["culture", "ui-culture"];
    private static readonly string[] ConstraintsOfNoKey = ["bool", "datetime", "apiVersion"];
    private static readonly Type[] TypesOfNoKey =
    [
        typeof(bool),
        typeof(DateTime),
        typeof(DateTimeOffset),
        typeof(DateOnly),
        typeof(TimeOnly),
        typeof(TimeSpan),
    ];

    private readonly List<Type> _recordTypes = [.. guarded.Union(ResourceNames.RecordTypes(site))];

    public List<RequestKey> Find() => [.. site.RouteValues.Where(MayBeKey).Select(KeyOf), .. InInputs()];

    private static bool MayBeKey(Type type) => !type.IsEnum && !TypesOfNoKey.Contains(type);

    /// <summary>A file, a JSON document or the like, whose members are not what the request calls its parts.</summary>
    private static bool IsOpaque(Type type) =>
        type.Namespace?.Split('.')[0] is "System" or "Microsoft" or "Newtonsoft" or "Google"
        && !(type.IsGenericType && type.GetGenericTypeDefinition() == typeof(KeyValuePair<,>));

    private bool MayBeKey(RoutePatternParameterPart value)
    {
        var bound = site.Inputs.Where(input => KeyNames.Same(input.Name, value.Name)).ToList();
        var isIgnored = value.IsOptional && bound.Count == 0 && site.Route!.GetParameter("action") is not null;
        return !isIgnored
            && !Languages.Contains(value.Name, StringComparer.OrdinalIgnoreCase)
            && !value.ParameterPolicies.Any(policy => ConstraintsOfNoKey.Contains(policy.Content))
            && bound.TrueForAll(input => MayBeKey(input.ItemType));
    }

    private RequestKey KeyOf(RoutePatternParameterPart value) =>
        new(value.Name, null, TypeNamed(KeyNames.StemOf(value.Name)) ?? TypeNamed(site.WordBefore(value.Name)));

    private IEnumerable<RequestKey> InInputs()
    {
        var open = new Queue<Input>(site.Inputs.Where(input => !IsRouteValue(input)));
        for (var seen = 0; open.TryDequeue(out var input); seen++)
        {
            if (seen > MostInputs)
            {
                // What cannot be searched to its end may hold any key.
                yield return new RequestKey((input.Owners.LastOrDefault() ?? input).Path, input, null);
                yield break;
            }

            if (input.Attributes.Any(BindingAttributes.IsTrusted) || site.Waives(input))
            {
                continue;
            }

            if (!input.IsModel && KeyIn(input) is { } key)
            {
                yield return key;
            }

            foreach (var part in PartsOf(input))
            {
                open.Enqueue(part);
            }
        }
    }

    /// <summary>Whether it gets the route's value whenever there is one.</summary>
    private bool IsRouteValue(Input input) =>
        !input.IsModel
        && (!input.IsList || !input.CanDifferFromRoute)
        && site.Route?.GetParameter(input.Name) is not null;

    private IEnumerable<Input> PartsOf(Input model)
    {
        var type = model.ItemType;
        if (IsOpaque(type) || model.Owners.Count(owner => owner.ItemType == type) > 1)
        {
            return [];
        }

        // Of a whole record, only the key names a record. The rest is its content.
        var key = _recordTypes.Contains(type) ? Conventions.KeyOf(type) : [];
        return key.Length == 0
            ? model.Children
            : model.Children.Where(member => key.Any(part => part.Name == member.Name));
    }

    private RequestKey? KeyIn(Input input)
    {
        if (!MayBeKey(input.ItemType))
        {
            return null;
        }

        var type = TypeOf(input);
        var isKey =
            type is not null
            || input.AllNames.Any(KeyNames.EndsInId)
            || TypedIds.ValueOf(input.ItemType) is not null
            || site.RouteValues.Any(value => KeyNames.Same(value.Name, input.Name) && !TakesItself(value.Name));
        return isKey ? new RequestKey(input.Path, input, type) : null;
    }

    /// <summary>
    /// A handler that takes the route value or the checked record has no need of a model's copy of the key.
    /// </summary>
    private bool TakesItself(string routeValue) =>
        site.Wanted.Count > 0 || site.Inputs.Any(input => KeyNames.Same(input.Name, routeValue));

    private Type? TypeOf(Input input)
    {
        var owner = input.Owner;
        if (owner is not null && _recordTypes.Contains(owner.ItemType) && Conventions.KeyOf(owner.ItemType).Length > 0)
        {
            return owner.ItemType;
        }

        if (TypedIds.ValueOf(input.ItemType) is not null)
        {
            return _recordTypes.Find(type =>
                Conventions.KeyOf(type) is [var key] && key.DeclaredType == input.ItemType
            );
        }

        if (KeyNames.IsBare(input.Name))
        {
            return TypeNamed(owner?.Name);
        }

        // A text called 'comment' is a comment's content, and a number of that name is its key.
        var stems = input
            .AllNames.Select(name => (Name: name, Stem: KeyNames.StemOf(name)))
            .Where(one => one.Stem != one.Name || input.ItemType != typeof(string));
        return stems.Select(one => TypeNamed(one.Stem)).FirstOrDefault(type => type is not null)
            ?? guarded.FirstOrDefault(type =>
                site.Records.UniqueMembersOf(type).Exists(one => input.IsCalled(one.Name))
            );
    }

    /// <summary>The type that a name ends in: Ticket for <c>tickets</c> and for <c>otherTicket</c>.</summary>
    private Type? TypeNamed(string? name)
    {
        for (var start = 0; start < name?.Length; start++)
        {
            var startsWord = start == 0 || char.IsUpper(name[start]) || name[start - 1] is '-' or '_';
            if (startsWord && _recordTypes.Find(type => ResourceNames.IsCalled(type, name[start..])) is { } found)
            {
                return found;
            }
        }

        return null;
    }
}
