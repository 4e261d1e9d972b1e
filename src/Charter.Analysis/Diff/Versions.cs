using Charter.Analysis.Logic;
using Charter.Analysis.Normalization;
using Charter.Language.Diagnostics;
using Charter.Language.Model;
using Charter.Language.Syntax;
using Charter.Language.Types;

namespace Charter.Analysis.Diff;

/// <summary>Two versions of a policy, and the roles, resources, privileges and members that either names.</summary>
internal sealed class Versions
{
    private readonly Dictionary<string, string> _contexts = [];
    private readonly ILookup<string, string> _listed;

    public Versions(PolicyModel old, PolicyModel @new)
    {
        Both = [@new, old];
        var (before, after) = (Declarations(old), Declarations(@new));
        var shared = new HashSet<string>(before.Contexts.Select(context => Names.Key(context.Text)));
        foreach (var context in after.Contexts.Where(context => shared.Contains(Names.Key(context.Text))))
        {
            _contexts[Names.Key(context.Text)] = context.Text;
        }

        NamesMayDiffer =
            !new HashSet<string>(before.Usings.Select(name => name.Text)).SetEquals(
                after.Usings.Select(name => name.Text)
            )
            || (before.UserTypes.Count > 0 && after.UserTypes.Count > 0 && old.UserType.Name != @new.UserType.Name)
            || HasContextOnAnotherClass();
        Resources =
        [
            .. Both.SelectMany(model => model.Resources)
                .Select(NameOf)
                .Distinct()
                .OrderBy(name => name, StringComparer.OrdinalIgnoreCase),
            null,
        ];
        Scopes = [.. Both.SelectMany(model => model.Privileges.Scopes).Select(NameOf).Distinct()];
        Privileges = Both.SelectMany(model => model.Privileges.Names)
            .GroupBy(entry => entry.Key)
            .ToDictionary(group => group.Key, group => group.First().Value);
        Roles = Both.SelectMany(model => model.Roles.All.Where(role => role != model.Roles.Anyone))
            .GroupBy(role => RoleTest.Key(role.Name))
            .ToDictionary(group => group.Key, group => group.First().Name);
        Users = UserClass.Simple(Roles.Keys);
        _listed = Both.SelectMany(model => model.Rules.All)
            .SelectMany(rule =>
                (rule.Grants ?? [])
                    .SelectMany(grant => grant.Members ?? [])
                    .Select(member => (Resource: NameOf(rule.Resource), member))
            )
            .Distinct()
            .ToLookup(entry => entry.Resource, entry => entry.member);
    }

    public PolicyModel Old => Both[1];

    public PolicyModel New => Both[0];

    /// <summary>The new version first, since its spellings win.</summary>
    public PolicyModel[] Both { get; }

    /// <summary>Whether the lines changed that say which types the names stand for.</summary>
    public bool NamesMayDiffer { get; }

    /// <summary>The resources' names, and null for all others.</summary>
    public IReadOnlyList<string?> Resources { get; }

    /// <summary>The resources that have a privilege hierarchy of their own.</summary>
    public IReadOnlyList<string> Scopes { get; }

    public IReadOnlyDictionary<string, string> Privileges { get; }

    public IReadOnlyDictionary<string, string> Roles { get; }

    public IReadOnlyList<UserClass> Users { get; }

    /// <summary>The name under which both versions know a resource.</summary>
    public string NameOf(TypeSymbol resource) =>
        _contexts.TryGetValue(Names.Key(resource.Name), out var context) ? context : resource.Name;

    /// <summary>
    /// The members that may fare differently from one another on a resource, and null for all others.
    /// </summary>
    public List<string?> Members(string? resource, string privilege) =>
        [
            .. privilege is Names.Create or Names.Update
                ? Scopes.Prepend(resource ?? "").SelectMany(name => _listed[name]).Distinct()
                : [],
            null,
        ];

    public IEnumerable<Topic> Topics(Budget budget)
    {
        // Paid ahead, so that a policy with millions of topics is given up on at once.
        budget.Spend((long)Resources.Count * (Privileges.Count + 1) * (100 + Scopes.Count));
        var hasSteps = Both.Any(model => model.Rules.All.Any(rule => rule.Then is not null));
        foreach (var resource in Resources)
        {
            foreach (var privilege in Privileges.Keys.Append(""))
            {
                foreach (var member in Members(resource, privilege))
                {
                    budget.Spend(member is null ? 0 : 100);
                    yield return new Topic(resource, privilege, member, IsStep: false);
                    if (hasSteps && privilege == Names.Update)
                    {
                        yield return new Topic(resource, privilege, member, IsStep: true);
                    }
                }
            }
        }
    }

    private bool HasContextOnAnotherClass()
    {
        static string? ClassOf(TypeSymbol resource) => (resource as ContextType)?.RecordType.Name;

        var before = Old.Resources.ToLookup(NameOf, ClassOf);
        return New.Resources.Any(resource => before[NameOf(resource)].Any(name => name != ClassOf(resource)));
    }

    private static PolicySyntax Declarations(PolicyModel model)
    {
        var syntax = new PolicySyntax();
        foreach (var source in model.Sources)
        {
            Parser.Parse(source, syntax, new DiagnosticBag { IsTrial = true });
        }

        return syntax;
    }
}
