using Charter.Cli.Reporting;
using Charter.Language.Model;
using Charter.Language.Types;

namespace Charter.Cli.Review;

/// <summary>Writes the two hierarchies as a Mermaid flowchart. An arrow reads "includes".</summary>
internal static class GraphWriter
{
    public static void Write(Channel output, PolicyModel model, bool withRoles, bool withPrivileges)
    {
        output.Line("flowchart TD");
        if (withRoles)
        {
            WriteRoles(output, model.Roles);
        }

        if (withPrivileges)
        {
            WritePrivileges(output, model.Privileges);
        }
    }

    private static void WriteRoles(Channel output, RoleTable roles)
    {
        output.Line("  subgraph Roles");
        foreach (var role in roles.All)
        {
            var remark = role switch
            {
                _ when role == roles.Anyone => " (held by all)",
                _ when role == roles.Default => " (default)",
                _ => "",
            };
            output.Line($"    r{role.Index}[{Escaping.Mermaid(role.Name + remark)}]");
        }

        foreach (var role in roles.All)
        {
            role.Includes.ForEach(included => output.Line($"    r{role.Index} --> r{included.Index}"));
        }

        output.Line("  end");
    }

    private static void WritePrivileges(Channel output, PrivilegeHierarchy privileges)
    {
        var ids = privileges.Names.Keys.Index().ToDictionary(entry => entry.Item, entry => $"p{entry.Index}");
        output.Line("  subgraph Privileges");
        foreach (var (key, name) in privileges.Names)
        {
            output.Line($"    {ids[key]}({Escaping.Mermaid(name)})");
        }

        var edges = privileges.Inclusions.GroupBy(
            inclusion => (inclusion.Outer, inclusion.Inner),
            inclusion => inclusion.Resource
        );
        foreach (var edge in edges)
        {
            var arrow = edge.Contains(BuiltInTypes.AnyResource)
                ? "-->"
                : $"-.->|{Escaping.Mermaid("on " + string.Join(", ", edge.Distinct()))}|";
            output.Line($"    {ids[edge.Key.Outer]} {arrow} {ids[edge.Key.Inner]}");
        }

        output.Line("  end");
    }
}
