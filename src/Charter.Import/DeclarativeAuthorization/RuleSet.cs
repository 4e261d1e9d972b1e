using Charter.Import.Output;
using Charter.Import.Ruby;
using Charter.Language.Text;

namespace Charter.Import.DeclarativeAuthorization;

/// <summary>What the gem would hold after loading its rule files, in the order of those.</summary>
internal sealed class RuleSet
{
    /// <summary>Roles, privilege declarations and comments.</summary>
    public List<Entry> Entries { get; } = [];

    public OrderedDictionary<TextValue, GemRole> Roles { get; } = [];

    /// <summary>A symbol; unknown if Ruby that was not followed may set it; null if the file does not.</summary>
    public RubyValue? DefaultRole { get; set; }

    /// <summary>The methods that the files define. Unlike variables and constants, they outlast their file.</summary>
    public HashSet<string> Methods { get; } = [];

    public IEnumerable<GemRule> Rules => Roles.Values.SelectMany(role => role.Entries.OfType<GemRule>());

    public IEnumerable<GemPrivilege> Privileges => Entries.OfType<GemPrivilege>();
}

internal abstract class Entry
{
    public LineComments Comments { get; set; } = LineComments.None;
}

/// <summary>Comments that stand by no statement, and Ruby that is kept as one.</summary>
internal sealed class CommentEntry : Entry;

/// <summary>Where <c>Authorization.default_role</c> is set.</summary>
internal sealed class DefaultRoleEntry : Entry;

internal sealed class GemPrivilege(SourceName name, SourceName? context) : Entry
{
    public SourceName Name => name;

    public SourceName? Context => context;

    public List<SourceName> Includes { get; } = [];
}

internal sealed class GemRole(TextValue name, Location place) : Entry
{
    public TextValue Name => name;

    public Location Place => place;

    public List<Entry> Entries { get; } = [];
}

/// <summary>A <c>title</c> or <c>description</c>.</summary>
internal sealed class RoleText(string keyword, string text) : Entry
{
    public string Keyword => keyword;

    public string Text => text;
}

internal sealed class RoleInclusion(List<TextValue> roles, Location place) : Entry
{
    public List<TextValue> Roles => roles;

    public Location Place => place;
}

internal sealed class Omnipotence : Entry;

/// <summary>A <c>has_permission_on</c>.</summary>
internal sealed class GemRule(CallNode call, Evaluator values, List<SourceName> contexts, bool joinsByAnd) : Entry
{
    /// <summary>Knows the file that the rule is in, and the values in it.</summary>
    public Evaluator Values => values;

    public CallNode Call => call;

    public List<SourceName> Contexts => contexts;

    public bool JoinsByAnd => joinsByAnd;

    public List<SourceName> Privileges { get; } = [];

    public List<GemCondition> Conditions { get; } = [];

    public bool HasUnfollowedRuby =>
        Conditions.Exists(condition => condition is not (AttributeCondition or PermissionCondition));

    /// <summary>The comments after its last condition.</summary>
    public LineComments Closing { get; set; } = LineComments.None;

    public Location PlaceOf(RubyNode node) => values.File.Input.PlaceOf(node.Start);
}

/// <summary>
/// One statement in the block of a <c>has_permission_on</c>. Unless it is of a subclass, it could not be followed.
/// </summary>
internal class GemCondition(RubyNode node, Scope scope) : Entry
{
    public RubyNode Node => node;

    public Scope Scope => scope;
}

internal sealed class AttributeCondition(RubyNode node, Scope scope, HashValue tests) : GemCondition(node, scope)
{
    public HashValue Tests => tests;
}

/// <summary>
/// An <c>if_permitted_to</c>: any of the privileges, on the target. That is nil for the record itself.
/// </summary>
internal sealed class PermissionCondition(
    RubyNode node,
    Scope scope,
    List<string> privileges,
    RubyValue target,
    string? context
) : GemCondition(node, scope)
{
    public List<string> Privileges => privileges;

    public RubyValue Target => target;

    public string? Context => context;
}
