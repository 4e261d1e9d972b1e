using Charter.Language.Diagnostics;
using Charter.Language.Expansion;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Language.Types;

namespace Charter.Language.Binding;

/// <summary>Binds the two hierarchies, of roles and of privileges, and refuses cycles in them.</summary>
internal static class HierarchyBinder
{
    public static RoleTable BindRoles(PolicySyntax syntax, DiagnosticBag diagnostics)
    {
        var all = new List<Role>();
        var byName = new Dictionary<string, Role>(Names.Roles);
        Role Declare(string name, Location? location)
        {
            if (!byName.TryGetValue(name, out var role))
            {
                role = new Role(all.Count, name, location);
                byName[name] = role;
                all.Add(role);
            }

            return role;
        }

        foreach (var block in syntax.Roles)
        {
            var role = Declare(block.Name.Text, block.Name.Location);
            role.Title = block.Title ?? role.Title;
            role.Description = block.Description ?? role.Description;
        }

        var anyone = Declare(Names.Anyone, null);
        var chosen = syntax.DefaultRoles.FirstOrDefault();
        var guest = chosen is null || Names.Roles.Equals(chosen.Text, Names.Guest) ? Declare(Names.Guest, null) : null;
        Role? Find(NameSyntax name)
        {
            if (!byName.TryGetValue(name.Text, out var role))
            {
                diagnostics.Error(
                    Codes.UnknownRole,
                    name.Location,
                    $"There is no role named '{name.Text}'.",
                    diagnostics.Suggest(name.Text, byName.Keys, $"Declare it: 'role {Names.Quote(name.Text)} {{ }}'.")
                );
            }

            return role;
        }

        foreach (var other in syntax.DefaultRoles.Where(name => !Names.Roles.Equals(name.Text, chosen!.Text)))
        {
            diagnostics.Error(
                Codes.Duplicate,
                other.Location,
                $"The default role is already '{chosen!.Text}', at {chosen.Location}.",
                "Keep one of the two."
            );
        }

        var written = new Dictionary<(Role, Role), Location>();
        foreach (var block in syntax.Roles)
        {
            var role = byName[block.Name.Text];
            foreach (var name in block.Includes)
            {
                if (Find(name) is { } included && !written.ContainsKey((role, included)))
                {
                    role.Includes.Add(included);
                    written[(role, included)] = name.Location;
                }
            }
        }

        foreach (var cycle in Graph.Cycles(all, role => role.Includes).TakeWhile(_ => !diagnostics.IsFull))
        {
            ReportCycle(
                "roles",
                cycle.Select(role => role.Name),
                written[(cycle[cycle.Count - 1], cycle[0])],
                diagnostics
            );
        }

        return new RoleTable(all, anyone, guest ?? Find(chosen!) ?? anyone);
    }

    public static PrivilegeHierarchy BindPrivileges(
        PolicySyntax syntax,
        ResourceBinder resources,
        BindingBudget budget,
        DiagnosticBag diagnostics
    )
    {
        var names = new Dictionary<string, string>();
        var declared = syntax.Privileges.SelectMany(privilege => privilege.Names.Concat(privilege.Includes));
        var granted = syntax
            .Rules.Where(rule => !rule.IsDeny)
            .SelectMany(rule => rule.Grants ?? [])
            .Select(grant => grant.Privilege);
        string[] standard = [Names.Create, Names.Read, Names.Update, Names.Delete];
        foreach (var name in standard.Concat(declared.Concat(granted).Select(name => name.Text)))
        {
            names[Names.Key(name)] = names.TryGetValue(Names.Key(name), out var first) ? first : name;
        }

        // The empty key is the one that all unknown privileges share.
        foreach (var name in declared.Concat(granted).Where(name => Names.Key(name.Text).Length == 0))
        {
            diagnostics.Error(
                Codes.Syntax,
                name.Location,
                $"'{name.Text}' cannot name a privilege, since '_' and '-' do not count.",
                "Use at least one letter or digit."
            );
        }

        var inclusions = (
            from privilege in syntax.Privileges
            where privilege.Includes.Count > 0
            from resource in privilege.On.Count == 0 ? [BuiltInTypes.AnyResource] : resources.Resolve(privilege.On)
            from outer in privilege.Names
            from inner in privilege.Includes
            select new Inclusion(Names.Key(outer.Text), Names.Key(inner.Text), resource, inner.Location)
        )
            .Take(Limits.ConditionNodes + 1)
            .ToList();
        if (inclusions.Count > Limits.ConditionNodes)
        {
            diagnostics.Error(
                Codes.TooLarge,
                inclusions[Limits.ConditionNodes].Location,
                "The privileges pass the limit of 100,000 inclusions.",
                "Group them under fewer names."
            );
            inclusions.Clear();
        }

        var hierarchy = new PrivilegeHierarchy(names, inclusions);
        foreach (var scope in inclusions.GroupBy(inclusion => inclusion.Resource).TakeWhile(_ => budget.Remains))
        {
            budget.Spend(inclusions.Count / BindingBudget.StepsPerTest);
            var cycles = Graph.Cycles(scope.Select(inclusion => inclusion.Outer), key =>
            {
                budget.Spend(BindingBudget.TestsPerHop);
                return hierarchy.Below(key, scope.Key).Select(inclusion => inclusion.Inner);
            });
            foreach (var cycle in cycles.TakeWhile(_ => !diagnostics.IsFull))
            {
                var closing = hierarchy
                    .Below(cycle[cycle.Count - 1], scope.Key)
                    .First(inclusion => inclusion.Inner == cycle[0]);
                ReportCycle("privileges", cycle.Select(key => names[key]), closing.Location, diagnostics);
            }
        }

        return hierarchy;
    }

    private static void ReportCycle(
        string what,
        IEnumerable<string> cycle,
        Location location,
        DiagnosticBag diagnostics
    )
    {
        var names = cycle.Take(20).ToList();
        diagnostics.Error(
            Codes.Cycle,
            location,
            $"These {what} include each other: {string.Join(" → ", names)} → {names[0]}.",
            "Remove one of the inclusions."
        );
    }
}
