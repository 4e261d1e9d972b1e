using Charter.Hosting;
using Charter.Language.Syntax;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>Finds where the requests to a handler name a record of one type.</summary>
internal sealed class KeyResolver(GuardSite site, Type type)
{
    private readonly string[] _names = [type.Name + "Id", "id", type.Name + "Ids", "ids"];

    /// <summary>The place that a guard's <c>Key</c> names.</summary>
    /// <param name="key">As the app wrote it.</param>
    /// <param name="isOnHandler">
    /// Only then does one word find a member of a model. A group's <c>slug</c> is not the slug in the body that creates
    /// a record.
    /// </param>
    public KeyPlace? Given(string key, bool isOnHandler)
    {
        if (key.Split(':', 2, StringSplitOptions.TrimEntries) is [var source, { Length: > 0 } name])
        {
            return Unbound(source, name);
        }

        var path = KeyNames.PathIn(key);
        if (Named(path) is { } place)
        {
            return place;
        }

        var steps = path.Split('.');
        var input = Follow(site.Inputs, steps);
        if (isOnHandler || steps.Length > 1)
        {
            input ??= Follow(site.Inputs.SelectMany(model => model.Children), steps);
        }

        return input is null ? null : new KeyPlace(input.Name, InRoute: false, input);
    }

    /// <summary>The route value, parameter or <c>parameter.Member</c> of a name.</summary>
    public KeyPlace? Named(string name)
    {
        var input = site.Inputs.FirstOrDefault(input => !input.IsModel && KeyNames.Same(input.Name, name))
            ?? site.Inputs.Concat(site.Inputs.SelectMany(model => model.Members))
                .FirstOrDefault(input => !input.IsModel && KeyNames.Same(input.Path, name));
        var route = site.Route?.GetParameter(name)
            ?? (input is null || input.Path.Contains('.') ? null : site.Route?.GetParameter(input.Name));
        if (route is { IsOptional: false, IsCatchAll: false })
        {
            return new KeyPlace(route.Name, InRoute: true, null);
        }

        if (route is not null)
        {
            input ??= CopiesOf(route.Name).FirstOrDefault();
            return new KeyPlace(route.Name, InRoute: true, input, IsCertain: input is not null);
        }

        return input is null ? null : new KeyPlace(input.Name, InRoute: false, input);
    }

    /// <summary>
    /// The key by its usual names. A handler that may be creating has no record yet, though its model has room for an
    /// <c>Id</c>.
    /// </summary>
    public KeyPlace? Default(bool mayCreate, bool mayUpdate)
    {
        var places = _names
            .Where(BelongsToType)
            .Select(Named)
            .OfType<KeyPlace>()
            .OrderBy(place => !place.IsCertain)
            .ThenBy(place => !place.InRoute)
            .ToList();
        if (places.Find(place => place.IsCertain) is { } certain)
        {
            return certain;
        }

        var member = site.TakesMessage ? null : Members(certainOnly: mayCreate).FirstOrDefault();
        if (mayCreate && (member is null || !mayUpdate))
        {
            return null;
        }

        if (places is [var shared, ..])
        {
            return shared with { Input = member, IsCertain = member is not null };
        }

        if (member is not null)
        {
            return new KeyPlace(member.Name, InRoute: false, member);
        }

        var isDynamic = site.Route is null;
        return isDynamic && BelongsToType("id") ? new KeyPlace("id", InRoute: true, null, IsCertain: false) : null;
    }

    /// <param name="place">Where the key is.</param>
    /// <param name="own">How to load by it, if the guard says so.</param>
    public RecordKey? Take(KeyPlace? place, IRecordFinder? own = null)
    {
        // A shared route's {id?} obliges no action that ignores it.
        if (place is null || (!place.IsCertain && own is null && !site.Records.CanLoad(type) && !site.Wants(type)))
        {
            return null;
        }

        site.Claimed.Add(place.Name);
        return new RecordKey(place, own ?? site.Records.FinderOf(type, place.Name))
        {
            HasOwnFinder = own is not null,
            RouteCopies = place.InRoute ? [.. CopiesOf(place.Name)] : [],
        };
    }

    /// <summary>
    /// The other inputs that hold a key of this type under one of its usual names, or a list of such keys.
    /// </summary>
    public List<Input> OtherInputs(RecordKey? key)
    {
        if (Conventions.KeyOf(type).Length != 1)
        {
            return [];
        }

        var others = site
            .Levels.SelectMany(level => level)
            .OfType<GuardAttribute>()
            .SelectMany(guard => new[] { guard.Key, guard.ParentKey })
            .OfType<string>()
            .Where(name => !KeyNames.Same(name, key?.Name))
            .Concat(site.WaivedKeys)
            .ToList();
        var parameters = site
            .Inputs.Where(input => !input.IsModel && KeyNames.IsDefault(input.Name, type))
            .Where(input => BelongsToType(input.Name))
            .Where(input => key?.Input is not null || !KeyNames.Same(input.Name, key?.Name))
            .Where(input => input.CanDifferFromRoute || site.Route?.GetParameter(input.Name) is null);
        return [.. parameters.Concat(Members(certainOnly: false)).Where(input => !others.Exists(input.IsCalled))];
    }

    public IRecordFinder FinderBy(string member)
    {
        var unique = site.Records.UniqueMembersOf(type);
        if (unique.Find(one => KeyNames.Same(one.Name, member)) is { } found)
        {
            return site.Records.FinderOf(type, found.Name);
        }

        var remedy =
            unique.Count == 0
                ? "By needs a type that EF Core loads, and that has no loader of the app's. Leave it out."
                : $"It can be {string.Join(" or ", unique.Select(one => one.Name))}.";
        throw new InvalidOperationException($"By is '{member}', which is no unique member of {type.Name}. {remedy}");
    }

    private static Input? Follow(IEnumerable<Input> inputs, string[] steps)
    {
        var matching = inputs.Where(input => Fits(input, steps[0]));
        return steps.Length == 1
            ? matching.FirstOrDefault(input => !input.IsModel)
            : Follow(matching.SelectMany(model => model.Children), steps[1..]);
    }

    /// <summary>A field <c>doc_id</c> of a message is the property <c>DocId</c>.</summary>
    private static bool Fits(Input input, string step) =>
        input.AllNames.Append(input.Path).Any(name => Names.Key(name) == Names.Key(step));

    private KeyPlace? Unbound(string source, string name)
    {
        var input = site.Inputs.FirstOrDefault(input => !input.IsModel && input.IsCalled(name));
        var place = new KeyPlace(name, InRoute: false, input) { Label = $"{source}.{name}" };
        return source.ToUpperInvariant() switch
        {
            "QUERY" => place with { Unbound = request => request.Query[name] },
            "HEADER" => place with { Unbound = request => request.Headers[name] },
            _ => null,
        };
    }

    private IEnumerable<Input> CopiesOf(string routeValue) =>
        site
            .Inputs.Where(_ => site.TakesMessage)
            .SelectMany(message => message.Members)
            .Where(member => member is { IsModel: false, IsList: false } && member.IsCalled(routeValue));

    /// <summary>A bare <c>id</c> after <c>/conferences</c>, or in ConferencesController, is not a talk's.</summary>
    private bool BelongsToType(string name) =>
        !KeyNames.IsBare(name)
        || ResourceNames.IsCalled(type, site.WordBefore(name))
        || !(
            ResourceNames.NamesOther(site, site.WordBefore(name), type)
            || ResourceNames.NamesOther(site, site.Owner, type)
        );

    /// <summary>
    /// The members of bound models that hold a key of this type. In the type itself, a TalkId that is not its key
    /// points to another talk.
    /// </summary>
    private IEnumerable<Input> Members(bool certainOnly) =>
        site.Inputs.SelectMany(model =>
            model.Members.Where(member => !member.IsModel && IsKey(model, member, certainOnly))
        );

    private bool IsKey(Input model, Input member, bool certainOnly)
    {
        if (type.IsAssignableFrom(model.Type))
        {
            return !certainOnly && Conventions.KeyOf(type) is [var key] && key.Name == member.Name;
        }

        if (!KeyNames.IsBare(member.Name))
        {
            return KeyNames.IsDefault(member.Name, type);
        }

        return (!certainOnly || member.IsList)
            && BelongsToType(member.Name)
            && !ResourceNames.RecordTypes(site).Contains(model.Type);
    }
}
