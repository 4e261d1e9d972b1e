using Charter.Hosting;
using Charter.Language.Syntax;
using Charter.Records;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>Works out what one <see cref="GuardAttribute"/> means on one handler.</summary>
internal sealed class GuardResolver
{
    private readonly GuardSite _site;
    private readonly GuardAttribute _own;
    private readonly Resource _resource;

    /// <summary>
    /// The attribute, then those further out for the same resource, which fill in what it leaves open.
    /// </summary>
    private readonly List<GuardAttribute> _chain;

    public GuardResolver(GuardSite site, GuardAttribute attribute)
    {
        _site = site;
        _own = attribute;
        _resource = GuardResources.Of(site, attribute);

        var outer = site.GuardsOutside(attribute).SelectMany(level => level);
        _chain = [attribute, .. outer.Where(one => GuardResources.OrNull(site, one) == _resource)];
    }

    /// <summary>
    /// A setting on a controller or group is for those of its handlers that it fits. One on a handler has to fit.
    /// </summary>
    private bool IsOnHandler => _site.Levels[0].Any(one => ReferenceEquals(one, _own));

    private Type? ParentType => _chain.Find(one => one.Parent is not null)?.Parent;

    public Guard Resolve()
    {
        RejectContradictions();
        return _resource.Type is { } type
            ? ForType(type)
            : new TypeGuard(PrivilegeOf(namesRecord: false), _resource) { PolicyInput = PolicyInput() };
    }

    private static bool IsCreate(string privilege) => Names.Key(privilege) == Names.Create;

    private void RejectContradictions()
    {
        if (_resource.Type is null)
        {
            if (_own is not { Key: null, By: null, Loader: null, Parent: null, Supplied: false })
            {
                throw new InvalidOperationException(
                    $"{_resource} is a context, which has no records, so its guard cannot have Key, Parent or Supplied."
                );
            }

            return;
        }

        if (
            (_own.Loader is not null && (_own.By is not null || _own.Supplied))
            || (_own.SkipParentCheck && _own.ParentPrivilege is not null)
        )
        {
            throw new InvalidOperationException(
                "Loader cannot go with By or Supplied, nor SkipParentCheck with ParentPrivilege."
            );
        }

        var namesRecord = _own is not { Key: null, By: null, Loader: null, Supplied: false };
        var describesParent =
            _own is not { ParentKey: null, ParentPrivilege: null, Shallow: false, SkipParentCheck: false };
        if ((_own.TypeOnly && namesRecord) || (describesParent && ParentType is null))
        {
            throw new InvalidOperationException(
                "TypeOnly cannot go with Key or Supplied, and ParentKey, ParentPrivilege and Shallow need Parent."
            );
        }
    }

    private Guard ForType(Type type)
    {
        var keys = new KeyResolver(_site, type);
        var place = _own.TypeOnly ? null : PlaceOfKey(keys);
        var wanted = _site.Wants(type);
        var supplied = IsSupplied(type, place);
        var privilege = PrivilegeOf(namesRecord: supplied || place is not null);
        var creates =
            IsCreate(KindOf(namesRecord: supplied || place is not null))
            && place is null
            && !supplied
            && !_own.TypeOnly;
        var key = supplied ? null : keys.Take(place, OwnFinder(keys, type));
        if (supplied)
        {
            _site.Claimed.UnionWith(_site.LikelyKeys(type));
        }

        if (supplied || key is not null)
        {
            _site.Handed.Add(type);
        }
        else if (!_own.TypeOnly)
        {
            _site.Keyless.Add((type, privilege));
        }

        if (key is null && !supplied && !creates && ParentType is null)
        {
            return new TypeGuard(privilege, _resource) { SaysTypeOnly = _own.TypeOnly, PolicyInput = PolicyInput() };
        }

        var hasRecord = supplied || place is { IsCertain: true } || (place is not null && wanted);
        var model = _site.Inputs.FirstOrDefault(input => type.IsAssignableFrom(input.Type));
        var others = supplied || IsOfMainRecord(key, type) ? keys.OtherInputs(key) : [];
        return new RecordGuard(privilege, _resource)
        {
            SaysTypeOnly = _own.TypeOnly,
            PolicyInput = PolicyInput(),
            SaysCreate = IsCreate(KindOf(namesRecord: true)),
            Key = key,
            IsSupplied = supplied,
            Parent = ParentRuleOf(type, hasRecord, creates),
            IsHanded = wanted && key is not null,
            Tracks = model is null || wanted,
            RepeatedKeys = others.FindAll(input => !input.IsList),
            OtherKeys = key is null
                ? []
                : [.. others.Where(input => input.Path != key.Input?.Path).Select(input => KeyIn(input, type, key))],
            Creates = creates,
            NewRecord = creates && _site.Records.StoreOf(type) is null ? model : null,
        };
    }

    /// <summary>
    /// A key such as <c>targetId</c> names a second record, which the handler's <c>id</c> need not match.
    /// </summary>
    private static bool IsOfMainRecord(RecordKey? key, Type type) =>
        key is not null
        && (KeyNames.IsDefault(key.Name, type) || !key.Name.EndsWith("Id", StringComparison.OrdinalIgnoreCase));

    /// <summary>What the nearest guard that says anything of its key loads by, if it says so.</summary>
    private IRecordFinder? OwnFinder(KeyResolver keys, Type type) =>
        _chain.Find(one => one is not { Key: null, By: null, Loader: null }) switch
        {
            { Loader: { } loader } => AppLoader.Of(loader, type),
            { By: { } member } => keys.FinderBy(member),
            _ => null,
        };

    private RecordKey KeyIn(Input input, Type type, RecordKey main)
    {
        var finder = _site.Records.CanLoad(type) ? _site.Records.FinderOf(type, input.Name) : main.Finder;
        return new(new KeyPlace(input.Name, InRoute: false, input), finder);
    }

    private KeyPlace? PlaceOfKey(KeyResolver keys)
    {
        var given = _chain.Find(one => one.Key is not null)?.Key;
        var mustFit = _own.Key is not null && IsOnHandler;
        if (given is not null && keys.Given(given, mustFit) is { } named)
        {
            return named;
        }

        if (mustFit)
        {
            throw new InvalidOperationException(
                $"The guard's key is '{given}', which is neither in the route nor a parameter of the handler. "
                    + "Key can be a route value, a parameter, a path into a model such as \"Items.Id\", "
                    + $"\"query:{given}\" or \"header:{given}\"."
            );
        }

        return keys.Default(
            mayCreate: IsCreate(KindOf(namesRecord: false)),
            mayUpdate: !IsCreate(KindOf(namesRecord: true))
        );
    }

    private bool IsSupplied(Type type, KeyPlace? place)
    {
        if (_own.TypeOnly || !_chain.Exists(one => one.Supplied))
        {
            return false;
        }

        return (_own.Supplied && IsOnHandler)
            || place is { IsCertain: true }
            || (_site.Wants(type) && ParentType != type)
            || _site.LikelyKeys(type).Any();
    }

    private Input? PolicyInput()
    {
        if (_chain.Find(one => one.Input is not null)?.Input is not { } name)
        {
            return null;
        }

        var input = _site
            .Inputs.Concat(_site.Inputs.SelectMany(model => model.Members))
            .FirstOrDefault(one => one.IsCalled(name));
        if (input is null)
        {
            return _own.Input is not null && IsOnHandler
                ? throw new InvalidOperationException(
                    $"The guard's input is '{name}', which is no parameter of the handler, nor a member of one."
                )
                : null;
        }

        var type = input.Type.Plain();
        return _site.Policy.Model.Inputs.Any(declared => ClrType.TypeOf(declared.Type).IsAssignableFrom(type))
            ? input
            : throw new InvalidOperationException(
                $"The guard's input '{name}' is a {type.Name}, and the policy has no such input. "
                    + $"Declare 'input {input.Name}: {type.Name}'."
            );
    }

    private ParentRule? ParentRuleOf(Type type, bool hasRecord, bool creates) =>
        ParentType is { } parent ? new ParentResolver(_site, type, parent, _chain).Resolve(hasRecord, creates) : null;

    private string PrivilegeOf(bool namesRecord)
    {
        var usesNames =
            _own.Privilege is null && _chain.Exists(one => one is GuardResourceAttribute { UseActionNames: true });
        return (usesNames ? _site.Action ?? _site.Page : null) ?? KindOf(namesRecord);
    }

    /// <summary>The privilege, with the usual actions as create, read, update and delete.</summary>
    private string KindOf(bool namesRecord) =>
        _own.Privilege is { } given
            ? GuardSite.Required(given)
            : DefaultPrivileges.Of(_site, _resource, _chain.Exists(one => one.IsConventional), namesRecord);
}
