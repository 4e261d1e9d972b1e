using Charter.Import.Conditions;

namespace Charter.Import.AnnotationSecurity;

/// <summary>What a name means for one resource, with every definition that the gem would apply.</summary>
internal sealed class ResolvedRule(string name, bool isRight)
{
    public string Name => name;

    /// <summary>Whether it is a privilege of the policy, and not a relation.</summary>
    public bool IsRight => isRight;

    /// <summary>The definition that comes first, or null if there is none.</summary>
    public Definition? Origin { get; init; }

    /// <summary>
    /// Null while it is being worked out. It takes a signed-in user for granted if <see cref="RequiresUser"/>.
    /// </summary>
    public RubyTest? Test { get; set; }

    public bool RequiresUser { get; set; }

    /// <summary>Whether it leads back to itself, or to a rule that does.</summary>
    public bool IsRecursive { get; set; }

    /// <summary>Whether it leads to a name that nothing defines.</summary>
    public bool UsesUndefined { get; set; }

    /// <summary>Whether it is inherited, and means the same for every resource.</summary>
    public bool IsShared { get; set; }

    public bool IsUsed { get; set; }

    /// <summary>
    /// The resource that declares its relations; <see cref="DefinitionTable.AllResources"/> if one declaration serves
    /// all.
    /// </summary>
    public required string Home { get; set; }

    /// <summary>The relation that stands for it, unless it is a right.</summary>
    public PolicyRelation? Relation { get; set; }

    /// <summary>The relation for "surely not", where that is more than <c>not</c>.</summary>
    public PolicyRelation? Negation { get; set; }
}
