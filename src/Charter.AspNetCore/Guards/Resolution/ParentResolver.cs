using Charter.Hosting;
using Charter.Language.Syntax;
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
            throw new InvalidOperationException(
                $"A {child.Name} is nested in a {parent.Name}, but '{name}' is neither in the route nor a parameter of the handler. "
                    + (
                        hasRecord
                            ? "Add it, or set ParentKey or Shallow."
                            : "Add it, set ParentKey, or move the handler to a controller or group whose guard has no Parent."
                    )
            );
        }

        var link = Link(name);
        var privilege = GuardSite.Required(
            chain.Select(guard => guard.ParentPrivilege).FirstOrDefault(given => given is not null) ?? Names.Read
        );
        site.Handed.Add(parent);
        var echoes = creates
            ? site
                .Inputs.SelectMany(model => model.Members)
                .Where(member => !member.IsModel && KeyNames.Same(member.Name, link.Name))
                .ToList()
            : [];
        return new ParentRule(parent, privilege, key, shallow, site.Records.FinderOf(parent, null), link, echoes);
    }

    private ParentLink Link(string keyName)
    {
        var links = site.Records.StoreOf(child)?.LinksOf(child, parent).ToList() is { Count: > 0 } mapped
            ? mapped
            : ByConvention();
        return links is [var only]
            ? only
            : links.Find(link => KeyNames.Same(link.Name, keyName))
                ?? links.Find(link => KeyNames.Same(link.Name, parent.Name + "Id"))
                ?? throw new InvalidOperationException(
                    links.Count == 0
                        ? $"A {child.Name} is nested in a {parent.Name}, but has no reference or foreign key to one. Give it a {parent.Name}Id."
                        : $"A {child.Name} points to a {parent.Name} in several ways: {string.Join(", ", links.Select(link => link.Name))}. Name the parent's key after one of them."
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
        var references = members
            .Where(member => member.DeclaredType == parent)
            .Select(reference =>
                reference.ForeignKey is { } key
                    ? new ParentLink(key.Name, (_, record) => key.Read(record))
                    : new ParentLink(reference.Name + "Id", (_, record) =>
                        reference.Read(record) is { } target ? Conventions.KeyValueOf(target) : null
                    )
            );
        var bare = members
            .Where(member =>
                KeyNames.Same(member.Name, parent.Name + "Id") && !Conventions.KeyOf(child).SequenceEqual([member])
            )
            .Select(key => new ParentLink(key.Name, (_, record) => key.Read(record)));
        return [.. references.Concat(bare).DistinctBy(link => link.Name)];
    }
}
