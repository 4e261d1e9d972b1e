using Charter.Reflection;

namespace Charter.Guards;

/// <summary>Where a key is.</summary>
/// <param name="Name">What the request calls it.</param>
/// <param name="InRoute">Whether the route can hold it.</param>
/// <param name="Input">What the handler receives it in, where the route may not hold it.</param>
/// <param name="IsCertain">False when only a route that many actions share has it, as <c>{id?}</c>.</param>
internal sealed record KeyPlace(string Name, bool InRoute, Input? Input, bool IsCertain = true);

/// <summary>Finds where the requests to a handler name a record of one type.</summary>
internal sealed class KeyResolver(GuardSite site, Type type)
{
    private readonly string[] _names = [type.Name + "Id", "id", type.Name + "Ids", "ids"];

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

        var member = Members(certainOnly: mayCreate).FirstOrDefault();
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

    public RecordKey? Take(KeyPlace? place)
    {
        // A shared route's {id?} obliges no action that ignores it.
        if (place is null || (!place.IsCertain && !site.Records.CanLoad(type) && !site.Wants(type)))
        {
            return null;
        }

        site.Claimed.Add(place.Name);
        return new RecordKey(place.Name, place.InRoute, place.Input, site.Records.FinderOf(type, place.Name));
    }

    /// <summary>The other inputs that hold this record's key.</summary>
    public List<Input> RepeatedKeys(RecordKey? key)
    {
        if (Conventions.KeyOf(type).Length != 1)
        {
            return [];
        }

        var others = site
            .Levels.SelectMany(level => level)
            .OfType<GuardAttribute>()
            .SelectMany(guard => new[] { guard.Key, guard.ParentKey })
            .Where(name => !KeyNames.Same(name, key?.Name))
            .ToList();
        var parameters = site
            .Inputs.Where(input => !input.IsModel && KeyNames.IsDefault(input.Name, type))
            .Where(input => BelongsToType(input.Name) && !KeyNames.Same(input.Name, key?.Name))
            .Where(input => input.CanDifferFromRoute || site.Route?.GetParameter(input.Name) is null);
        return
        [
            .. parameters.Concat(Members(certainOnly: false)).Where(input => !input.IsList && !IsOfOtherGuard(input)),
        ];

        bool IsOfOtherGuard(Input input) =>
            others.Exists(name => KeyNames.Same(name, input.Path) || KeyNames.Same(name, input.Name));
    }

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
