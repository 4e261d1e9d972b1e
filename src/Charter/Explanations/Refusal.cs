namespace Charter;

/// <summary>Why the policy refuses.</summary>
public enum RefusalReason
{
    /// <summary>No allow rule applies to the user's roles.</summary>
    NoRule,

    /// <summary>Allow rules apply, but none of their conditions holds.</summary>
    ConditionFailed,

    /// <summary>A deny rule holds.</summary>
    Denied,
}

/// <summary>One thing that the policy refused.</summary>
public sealed class Refusal
{
    internal Refusal(Explanation explanation, Type? resourceType, object? key, string? member = null)
    {
        Explanation = explanation;
        ResourceType = resourceType;
        Key = key;
        Member = member;
    }

    /// <summary>The privilege that was needed.</summary>
    public string Privilege => Explanation.Privilege;

    /// <summary>The name of the type or context.</summary>
    public string Resource => Explanation.Resource;

    /// <summary>The type, or null for a context without one.</summary>
    public Type? ResourceType { get; }

    /// <summary>
    /// The record's key, or an array for a composite one. Null when there is no record, or it has no key yet.
    /// </summary>
    public object? Key { get; }

    /// <summary>The member that a save may not set, when the refusal is of one member.</summary>
    public string? Member { get; }

    /// <summary>Why it was refused.</summary>
    public RefusalReason Reason => Explanation.Reason ?? RefusalReason.ConditionFailed;

    /// <summary>The rules that were tried.</summary>
    public Explanation Explanation { get; }

    /// <summary>The refusal in a sentence, without the key.</summary>
    public override string ToString()
    {
        var target = Member is null ? Resource : $"{Resource}.{Member}";
        return $"Cannot {Explanation.Printable(Privilege)} {target}: {Explanation.Because}.";
    }
}
