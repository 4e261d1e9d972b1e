using Charter.Hosting;
using Charter.Language.Syntax;
using Charter.Plans;
using Charter.Reflection;

namespace Charter.Guards;

/// <summary>Works out how a nested resource hangs on its parent.</summary>
internal sealed class ParentResolver(GuardSite site, Type child, Type parent, List<GuardAttribute> chain)
{
    public ParentRule Resolve(bool hasRecord, bool creates)
    {
        var name = chain.Select(guard => guard.ParentKey).FirstOrDefault(key => key is not null)
            ?? char.ToLowerInvariant(parent.Name[0]) + parent.Name[1..] + "Id";
        var shallow = hasRecord && chain.Exists(guard => guard.Shallow);
        var keys = new KeyResolver(site, parent);
        var key = keys.Take(keys.Named(name));
        if (key is null && !shallow)
        {
            var remedy = hasRecord
                ? "Add it, or set ParentKey or Shallow."
                : "Add it, set ParentKey, or move the handler to a controller or group whose guard has no Parent.";
            throw new InvalidOperationException(
                $"A {child.Name} is nested in a {parent.Name}, "
                    + $"but '{name}' is neither in the route nor a parameter of the handler. {remedy}"
            );
        }

        var link = Link(name);
        var nearest = chain.Find(guard => guard.ParentPrivilege is not null || guard.SkipParentCheck);
        var privilege =
            nearest?.SkipParentCheck == true ? null : GuardSite.Required(nearest?.ParentPrivilege ?? Names.Read);
        site.Handed.Add(parent);
        var repeatedKeys = creates
            ? site
                .Inputs.SelectMany(model => model.Members)
                .Where(member => !member.IsModel && KeyNames.Same(member.Name, link.Name))
                .ToList()
            : [];
        return new ParentRule(parent, privilege, key, shallow, site.Records.FinderOf(parent, null), link, repeatedKeys)
        {
            Path = PathOf(link),
            Tracks = privilege is not null || site.Wants(parent),
        };
    }

    /// <summary>A foreign key that only the database model has goes by the name of its reference.</summary>
    private ParentPath PathOf(ParentLink link) =>
        ParentPath
            .Between(child, parent)
            .Find(path => KeyNames.Same(path.ForeignKey ?? path.Reference + "Id", link.Name))
        ?? new ParentPath(parent, null, link.Name);

    private ParentLink Link(string keyName)
    {
        var links = site.Records.StoreOf(child)?.LinksOf(child, parent).ToList() is { Count: > 0 } mapped
            ? mapped
            : ByConvention();
        if (links.Count == 0)
        {
            throw new InvalidOperationException(
                $"A {child.Name} is nested in a {parent.Name}, but has no reference or foreign key to one. "
                    + $"Give it a {parent.Name}Id."
            );
        }

        if (links is [var only])
        {
            return only;
        }

        var names = string.Join(", ", links.Select(link => link.Name));
        return links.Find(link => KeyNames.Same(link.Name, keyName))
            ?? links.Find(link => KeyNames.Same(link.Name, parent.Name + "Id"))
            ?? throw new InvalidOperationException(
                $"A {child.Name} points to a {parent.Name} in several ways: {names}. "
                    + "Name the parent's key after one of them."
            );
    }

    private static ParentLink LinkThrough(ClrMember reference)
    {
        if (reference.ForeignKey is { } key)
        {
            return new ParentLink(key.Name, (_, record) => key.Read(record));
        }

        return new ParentLink(reference.Name + "Id", (_, record) =>
            reference.Read(record) is { } target ? Conventions.KeyValueOf(target) : null
        );
    }

    private List<ParentLink> ByConvention()
    {
        var members = ClrType
            .Of(child)
            .MemberNames.Select(ClrType.Of(child).FindMember)
            .OfType<ClrMember>()
            .Where(member => !member.IsMethod)
            .ToList();
        var references = members.Where(member => member.DeclaredType == parent).Select(LinkThrough);
        var bare = members
            .Where(member =>
                KeyNames.Same(member.Name, parent.Name + "Id") && !Conventions.KeyOf(child).SequenceEqual([member])
            )
            .Select(key => new ParentLink(key.Name, (_, record) => key.Read(record)));
        return [.. references.Concat(bare).DistinctBy(link => link.Name)];
    }
}
