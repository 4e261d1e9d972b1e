using Charter.Language.Syntax;
using Charter.Reflection;
using Microsoft.AspNetCore.Routing.Patterns;

namespace Charter.Guards;

/// <summary>Finds the keys in a request that no guard checks, and that nothing accounts for.</summary>
/// <param name="site">The handler.</param>
/// <param name="guards">Its guards on types of records.</param>
/// <param name="coverage">What else checks its records.</param>
internal sealed class KeyAudit(GuardSite site, List<Guard> guards, Coverage coverage)
{
    private readonly List<RecordGuard> _loading = [.. guards.OfType<RecordGuard>()];

    public List<RequestKey> Unchecked()
    {
        var keys = new RequestKeys(site, [.. guards.Select(TypeOf)]).Find();
        keys.RemoveAll(key => IsChecked(key) || (key.Input is null && site.Waives(key.Name)));

        // The filter that supplies a record has found it by one key.
        foreach (var type in _loading.Where(guard => guard.IsSupplied).Select(TypeOf))
        {
            if (KeyOfSupplied(type, keys) is { } supplied)
            {
                keys.Remove(supplied);
            }
        }

        // A handler that is sent no key of its own type lists records, and the other keys filter that list.
        var lists = guards.FindAll(guard =>
            guard.Reach == GuardReach.Rows
            && keys.TrueForAll(key => (key.Type ?? TypeOf(guard)) != TypeOf(guard) || IsField(guard, key))
        );
        keys.RemoveAll(key => IsLeftToHandler(key) || IsCovered(key) || IsContent(key, lists));
        return keys;
    }

    private static Type TypeOf(Guard guard) => guard.Resource!.Type!;

    private static IEnumerable<RecordKey> KeysOf(RecordGuard guard) =>
        new[] { guard.Key, guard.Parent?.Key }.OfType<RecordKey>();

    private static IEnumerable<Input> InputsOf(RecordGuard guard) =>
        KeysOf(guard)
            .SelectMany(key => key.RouteCopies.Append(key.Input))
            .OfType<Input>()
            .Concat(guard.RepeatedKeys)
            .Concat(guard.Parent?.RepeatedKeys ?? []);

    /// <summary>
    /// Whether the guarded type has a member that it fills: <c>Tags</c> for <c>TagIds</c>, <c>Project</c> for
    /// <c>Project.Id</c>.
    /// </summary>
    private static bool IsField(Guard guard, RequestKey key)
    {
        if (key.Input is not { } input)
        {
            return false;
        }

        var type = TypeOf(guard);
        var name = KeyNames.IsBare(input.Name) ? input.Owner?.Name ?? "" : input.Name;
        var stem = KeyNames.StemOf(name);
        string[] names = [name, stem, stem + "s", stem + "Id"];
        return ClrType
            .Of(type)
            .MemberNames.Except(Conventions.KeyOf(type).Select(key => key.Name))
            .Any(member => names.Contains(member, StringComparer.OrdinalIgnoreCase));
    }

    private RequestKey? KeyOfSupplied(Type type, List<RequestKey> keys)
    {
        var fitting = keys.FindAll(key => (key.Type ?? type) == type);
        if (fitting.Find(key => key.Input is null && KeyNames.IsDefault(key.Name, type)) is { } usual)
        {
            return usual;
        }

        var hasUsualParameter = site.Inputs.Any(input => !input.IsModel && KeyNames.IsDefault(input.Name, type));
        return hasUsualParameter
            ? null
            : fitting.OrderBy(key => key.Input is not null).ThenBy(key => key.Type is null).FirstOrDefault();
    }

    private bool IsChecked(RequestKey key)
    {
        if (key.Input is not { } input)
        {
            return _loading.SelectMany(KeysOf).Any(own => own.Place.InRoute && KeyNames.Same(own.Name, key.Name));
        }

        // A model that holds more of its own kind has keys at every depth, and a path reaches only one.
        var isEndless = input.Owners.CountBy(owner => owner.ItemType).Any(count => count.Value > 1);
        return !isEndless && _loading.SelectMany(InputsOf).Any(own => own.Path == input.Path);
    }

    /// <summary>
    /// <c>TypeOnly</c> leaves every key to the handler, but for those of a type that another guard does check.
    /// </summary>
    private bool IsLeftToHandler(RequestKey key)
    {
        var ofItsType = guards.FindAll(guard => TypeOf(guard) == key.Type);
        return (ofItsType.Count > 0 ? ofItsType : guards).Exists(guard => guard.SaysTypeOnly);
    }

    /// <summary>
    /// Guarded reads account for a filter in the query. They do not for a route value, which is what a request is
    /// about.
    /// </summary>
    private bool IsCovered(RequestKey key)
    {
        var ofItsType = guards.FindAll(guard => TypeOf(guard) == key.Type);
        if (key.Type is not null && ofItsType.Count == 0 && coverage.ByGuards(key.Type, null))
        {
            return true;
        }

        return (ofItsType.Count > 0 ? ofItsType : guards).TrueForAll(IsCoveredFor);

        bool IsCoveredFor(Guard guard)
        {
            var type = key.Type ?? TypeOf(guard);
            if (type == TypeOf(guard) && !Coverage.HasRulesOfType(guard))
            {
                return false;
            }

            return key.Input is null
                ? coverage.ByGuards(type, guard.Privilege)
                : coverage.Covers(type, guard.Privilege!);
        }
    }

    /// <summary>Whether it is a value to store or to filter by, and not a record to act on.</summary>
    private bool IsContent(RequestKey key, List<Guard> lists)
    {
        if (key.Input is not { } input)
        {
            return false;
        }

        var hasRules = key.Type is not null && HasRules(key.Type);
        if (key.Type is not null && !hasRules)
        {
            return true;
        }

        return guards.Exists(guard => IsKeyOfNewRecord(guard, key.Type, input))
            || guards.Exists(guard =>
                IsField(guard, key) && (!hasRules || lists.Contains(guard) || Stores(guard, input))
            );
    }

    private bool HasRules(Type type) =>
        guards.Exists(guard => TypeOf(guard) == type)
        || site.Records.GuardsReadsOf(type)
        || site.Policy.Model.Resources.Select(resource => resource.RecordType)
            .OfType<ClrType>()
            .Any(resource => resource.Type.IsAssignableFrom(type) || type.IsAssignableFrom(resource.Type));

    private bool Stores(Guard guard, Input input) =>
        guard is RecordGuard { Creates: true }
        || (Names.Key(guard.Privilege!) == Names.Update && !site.Inputs.Contains(input));

    /// <summary>
    /// A model for a new record has room for its key. But a POST to <c>/talks/close</c> with an id creates nothing.
    /// </summary>
    private bool IsKeyOfNewRecord(Guard guard, Type? named, Input input)
    {
        var type = TypeOf(guard);
        if (guard is not RecordGuard { Creates: true } creating || input.Owner is not { } model)
        {
            return false;
        }

        var isRecord = type.IsAssignableFrom(model.ItemType);
        var isOwnKey =
            isRecord
            || (KeyNames.IsDefault(input.Name, type) && site.Inputs.Contains(model) && (named ?? type) == type);
        var lastWord = site.Route?.PathSegments is [.., { Parts: [RoutePatternLiteralPart word] }]
            ? word.Content
            : null;
        return isOwnKey && (isRecord || creating.SaysCreate || ResourceNames.IsCalled(type, lastWord));
    }
}
