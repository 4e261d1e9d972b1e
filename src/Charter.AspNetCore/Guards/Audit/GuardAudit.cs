using Charter.Editions;
using Charter.Hosting;
using Charter.Language.Syntax;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>
/// Holds one handler to the rule: a guard checks the record that the handler acts on, or the app has said that it does
/// not. It also tells each guard how far it reaches.
/// </summary>
internal sealed class GuardAudit(GuardSite site, Guard[] guards, string name, IReadOnlyList<string> methods)
{
    private readonly Coverage _coverage = new(site, guards);

    public List<Hazard> Run()
    {
        if (site.IsConnection)
        {
            return [];
        }

        foreach (var guard in guards)
        {
            guard.Reach = ReachOf(guard);
        }

        var onTypes = guards.Where(guard => guard is RecordGuard or TypeGuard { Resource.Type: not null }).ToList();
        if (onTypes.Count == 0)
        {
            return [];
        }

        var keys = new KeyAudit(site, onTypes, _coverage).Unchecked();
        List<Hazard> hazards = [.. keys.Select(key => UncheckedKey(key, onTypes))];
        foreach (var guard in onTypes.Where(guard => guard is { Reach: GuardReach.TypeOnly, SaysTypeOnly: false }))
        {
            hazards.Add(ChecksOnlyType(guard, keys));
        }

        foreach (var guard in onTypes.OfType<RecordGuard>())
        {
            guard.MissingKey = MissingKey(guard);
            if (UnknownMember(guard) is { } unknown)
            {
                hazards.Add(unknown);
            }
        }

        return hazards;
    }

    private static bool IsPlainlyPrimary(RecordKey key, Type type, List<UniqueMember> unique)
    {
        var names = (key.Input?.AllNames ?? []).Append(key.Name);
        return key.HasOwnFinder || names.Any(SaysSo);

        bool SaysSo(string name) =>
            KeyNames.EndsInId(name)
            || KeyNames.IsDefault(name, type)
            || Names.Key(name) is "key" or "keys"
            || ResourceNames.IsCalled(type, name.Split('-')[^1])
            || unique.Exists(member => member.IsPrimary && KeyNames.Same(member.Name, name));
    }

    private GuardReach ReachOf(Guard guard)
    {
        if (guard.Resource?.Type is not { } type)
        {
            return GuardReach.NoRecords;
        }

        if (guard is EachGuard or ResultGuard || (guard is RecordGuard loading && SeesRecord(loading, type)))
        {
            return GuardReach.Record;
        }

        return _coverage.Covers(guard) ? GuardReach.Rows : GuardReach.TypeOnly;
    }

    private bool SeesRecord(RecordGuard guard, Type type)
    {
        if (!guard.Creates)
        {
            return guard.IsSupplied || guard.IsHanded || guard.Key is { Place.IsCertain: true };
        }

        var showsForm = site.Inputs.Count == 0 || (methods.Count > 0 && methods.All(DefaultPrivileges.IsSafe));
        return showsForm || guard.NewRecord is not null || site.Records.StoreOf(type) is not null;
    }

    private Hazard UncheckedKey(RequestKey key, List<Guard> onTypes)
    {
        var nearest = onTypes.Find(guard => guard.Resource!.Type == key.Type)
            ?? onTypes.Find(guard => guard.Reach != GuardReach.Record)
            ?? onTypes[^1];
        var privilege = nearest is RecordGuard { Creates: true } ? Names.Update : nearest.Privilege!;
        var resource =
            key.Type is null || key.Type == nearest.Resource!.Type ? nearest.Resource! : Resource.Of(key.Type);
        return GuardHazards.UncheckedKey(site, key.Name, resource, privilege);
    }

    private Hazard ChecksOnlyType(Guard guard, List<RequestKey> keys)
    {
        var type = guard.Resource!.Type!;
        var privilege = guard.Privilege!;
        if (guard is RecordGuard { Creates: true })
        {
            return GuardHazards.UncheckedNewRecord(site, guard.Resource, privilege);
        }

        var key = keys.Find(key => (key.Type ?? type) == type)?.Name;
        if (key is null && Coverage.HasRulesOfType(guard) && _coverage.IsReading(type, privilege))
        {
            return GuardHazards.UncheckedRows(site, guard.Resource, privilege);
        }

        key ??= site.Inputs.FirstOrDefault(input => !input.IsModel)?.Name ?? "id";
        return GuardHazards.UncheckedAction(site, guard, key);
    }

    private Hazard? MissingKey(RecordGuard guard)
    {
        var type = guard.Resource!.Type!;
        if (guard is not { Key: { } key, Reach: GuardReach.Record } || _coverage.Covers(guard))
        {
            return null;
        }

        var isWaived = site.Waives(key.Name) || (key.Input is not null && site.Waives(key.Input));
        return isWaived ? null : GuardHazards.MissingKey(site, key.Label, type).At(name);
    }

    /// <summary>
    /// A guard that loads by the primary key, for a handler that looks the value up elsewhere, checks another record.
    /// </summary>
    private Hazard? UnknownMember(RecordGuard guard)
    {
        var type = guard.Resource!.Type!;
        var unique = site.Records.UniqueMembersOf(type);
        if (guard.Key is not { Finder.Member: null } key || unique.Count == 0 || IsPlainlyPrimary(key, type, unique))
        {
            return null;
        }

        // A number or a Guid can only be the primary key, if no other unique member is of that type.
        var given = key.Input ?? site.Inputs.FirstOrDefault(input => KeyNames.Same(input.Name, key.Name));
        var fitting = unique.FindAll(member => member.Type.Plain() == given?.ItemType);
        var fitsOnlyPrimary = fitting is [{ IsPrimary: true } primary] && primary.Type != typeof(string);
        return fitsOnlyPrimary ? null : GuardHazards.UnknownKeyMember(key.Name, type, unique);
    }
}
