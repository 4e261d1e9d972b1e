using Charter.Language.Syntax;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>Works out what one <see cref="GuardAttribute"/> means on one handler.</summary>
internal sealed class GuardResolver
{
    private readonly GuardSite _site;
    private readonly GuardAttribute _own;
    private readonly Resource _resource;

    /// <summary>The attribute, then those further out for the same resource, which fill in what it leaves open.</summary>
    private readonly List<GuardAttribute> _chain;

    public GuardResolver(GuardSite site, GuardAttribute attribute)
    {
        (_site, _own) = (site, attribute);
        var outer = site
            .Levels.SkipWhile(level => !level.Any(one => ReferenceEquals(one, attribute)))
            .Skip(1)
            .Select(level => level.OfType<GuardAttribute>().ToList())
            .ToList();
        _resource = ResourceOf([
            [attribute],
            .. outer,
        ]);
        _chain =
        [
            attribute,
            .. outer.SelectMany(
                (level, i) =>
                    level.Where(one =>
                        IsFor([
                            [one],
                            .. outer.Skip(i + 1),
                        ])
                    )
            ),
        ];
    }

    /// <summary>A setting on a controller or group is for those of its handlers that it fits. One on a handler has to fit.</summary>
    private bool IsOnHandler => _site.Levels[0].Any(one => ReferenceEquals(one, _own));

    public Guard Resolve()
    {
        var parent = _chain.Find(one => one.Parent is not null);
        if (_resource.Type is not { } type)
        {
            return _own is { Key: null, Parent: null, Supplied: false }
                ? new TypeGuard(PrivilegeOf(namesRecord: false), _resource)
                : throw new InvalidOperationException(
                    $"{_resource} is a context, which has no records, so its guard cannot have Key, Parent or Supplied."
                );
        }

        if (
            _own is { TypeOnly: true } and ({ Key: not null } or { Supplied: true })
            || (parent is null && _own is { ParentKey: not null } or { ParentPrivilege: not null } or { Shallow: true })
        )
        {
            throw new InvalidOperationException(
                "TypeOnly cannot go with Key or Supplied, and ParentKey, ParentPrivilege and Shallow need Parent."
            );
        }

        var keys = new KeyResolver(_site, type);
        var given = _chain.Select(one => one.Key).FirstOrDefault(key => key is not null);
        var mayCreate = Names.Key(PrivilegeOf(namesRecord: false)) == Names.Create;
        var mayUpdate = Names.Key(PrivilegeOf(namesRecord: true)) != Names.Create;
        var place = _own.TypeOnly
            ? null
            : (given is null ? null : keys.Named(given))
                ?? (
                    _own.Key is not null && IsOnHandler
                        ? throw new InvalidOperationException(
                            $"The guard's key is '{given}', which is neither in the route nor a parameter of the handler."
                        )
                        : keys.Default(mayCreate, mayUpdate)
                );
        var wanted = _site.Wanted.Any(one => one.IsAssignableFrom(type));
        var supplied =
            !_own.TypeOnly
            && _chain.Exists(one => one.Supplied)
            && (
                (_own.Supplied && IsOnHandler)
                || place is { IsCertain: true }
                || (wanted && parent?.Parent != type)
                || _site.Suspects(type).Any()
            );
        var privilege = PrivilegeOf(namesRecord: supplied || place is not null);
        var creates = Names.Key(privilege) == Names.Create && place is null && !supplied && !_own.TypeOnly;
        var key = supplied ? null : keys.Take(place);
        if (supplied)
        {
            _site.Claimed.UnionWith(_site.Suspects(type));
        }

        if (supplied || key is not null)
        {
            _site.Handed.Add(type);
        }
        else if (!_own.TypeOnly)
        {
            _site.Keyless.Add((type, privilege));
        }

        var model = _site.Inputs.FirstOrDefault(input => type.IsAssignableFrom(input.Type));
        return key is null && !supplied && !creates && parent is null
            ? new TypeGuard(privilege, _resource)
            : new RecordGuard(privilege, _resource)
            {
                Key = key,
                IsSupplied = supplied,
                Parent = parent is null
                    ? null
                    : new ParentResolver(_site, type, parent.Parent!, _chain).Resolve(
                        hasRecord: supplied || place is { IsCertain: true } || (place is not null && wanted),
                        creates
                    ),
                IsHanded = wanted && key is not null,
                Tracks = model is null || wanted,
                Echoes =
                    Conventions.KeyOf(type).Length == 1
                    && (
                        supplied
                        || (
                            key is not null
                            && (
                                KeyNames.IsDefault(key.Name, type)
                                || !key.Name.EndsWith("Id", StringComparison.OrdinalIgnoreCase)
                            )
                        )
                    )
                        ? keys.Echoes(key)
                        : [],
                Creates = creates,
                NewRecord = creates && _site.Records.StoreOf(type) is null ? model : null,
            };
    }

    private string PrivilegeOf(bool namesRecord) =>
        _own.Privilege is { } given
            ? GuardSite.Required(given)
            : DefaultPrivileges.Of(_site, _resource, _chain.Exists(one => one.IsConventional), namesRecord);

    private Resource ResourceOf(List<List<GuardAttribute>> levels) =>
        levels
            .SelectMany(level =>
                level.Select(Declared).Distinct().ToList() switch
                {
                    { Count: > 1 } => throw new InvalidOperationException(
                        "The guard has no resource, and those further out have several. Give it one."
                    ),
                    var one => one,
                }
            )
            .FirstOrDefault(resource => resource is not null)
        ?? ResourceNames.OfOwner(_site);

    private Resource? Declared(GuardAttribute attribute) =>
        attribute.ResourceType is { } type ? Resource.Of(type)
        : attribute.Resource is { } name ? ResourceNames.Given(_site, name)
        : null;

    private bool IsFor(List<List<GuardAttribute>> levels)
    {
        try
        {
            return ResourceOf(levels) == _resource;
        }
        catch (InvalidOperationException)
        {
            // A guard that this one replaces need not make sense here.
            return false;
        }
    }
}
