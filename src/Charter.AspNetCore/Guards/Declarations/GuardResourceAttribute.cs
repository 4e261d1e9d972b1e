namespace Charter;

/// <summary>
/// Guards a whole resource controller or page. Actions with the usual names, such as Index, Details, New, Edit and
/// Delete, need <c>read</c>, <c>create</c>, <c>update</c> or <c>delete</c>. Any other needs the privilege of its own
/// name.
/// </summary>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public class GuardResourceAttribute : GuardAttribute
{
    /// <summary>Guards a resource that is known by its name.</summary>
    /// <param name="resource">By default the name of the controller, or of the page's folder.</param>
    public GuardResourceAttribute(string? resource = null)
        : base(null, resource) { }

    private protected GuardResourceAttribute(Type type)
        : base(null, type) { }

    /// <summary>
    /// Asks for the privilege of each action's own name, such as <c>index</c>, <c>show</c> or <c>new</c>. New and
    /// Create are still guarded as the making of a record.
    /// </summary>
    public bool UseActionNames { get; init; }

    internal override bool IsConventional => true;
}

/// <summary>
/// Guards a whole controller or page for <typeparamref name="T"/>, as <see cref="GuardResourceAttribute"/> does.
/// </summary>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
public sealed class GuardResourceAttribute<T>() : GuardResourceAttribute(typeof(T))
    where T : class;
