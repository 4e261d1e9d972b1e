using Charter.Guards;

namespace Charter;

/// <summary>
/// Requires a privilege. Where the request names a record, that record is loaded, checked and handed to the handler as
/// an <see cref="Authorized{T}"/>. Where it names none, the user must be able to have the privilege on some record.
/// </summary>
public class GuardAttribute : EndpointGuardAttribute
{
    /// <summary>Requires a privilege on a resource that is known by its name.</summary>
    /// <param name="privilege">
    /// By default the name of the action or page handler. For a minimal API it follows from the HTTP method.
    /// </param>
    /// <param name="resource">
    /// A type or context of the policy. By default that of the guard further out, or else the name of the controller or
    /// of the page's folder.
    /// </param>
#pragma warning disable RS0022 // The base has no protected members to expose.
    public GuardAttribute(string? privilege = null, string? resource = null)
    {
        Privilege = privilege;
        Resource = resource;
    }
#pragma warning restore RS0022

    private protected GuardAttribute(string? privilege, Type type)
    {
        Privilege = privilege;
        ResourceType = type;
    }

    /// <summary>The privilege, if one was given.</summary>
    public string? Privilege { get; }

    /// <summary>The resource's name, if one was given.</summary>
    public string? Resource { get; }

    /// <summary>
    /// Where the request has the record's key, or a list of keys: a route value, a parameter, a path into a model such
    /// as <c>Items.Id</c>, <c>query:name</c> or <c>header:Name</c>. By default it is <c>id</c>, or for a Talk
    /// <c>talkId</c>.
    /// </summary>
    public string? Key { get; init; }

    /// <summary>
    /// The unique member that EF Core loads the record by. By default it is the one that the key is named after, or
    /// else the primary key.
    /// </summary>
    public string? By { get; init; }

    /// <summary>
    /// A class that implements <see cref="IRecordLoader{T, TKey}"/>, and loads the records of this guard.
    /// </summary>
    public Type? Loader { get; init; }

    /// <summary>
    /// The handler's parameter, or a path into it, that this guard decides with as an <c>input</c> of the policy.
    /// </summary>
    public string? Input { get; init; }

    /// <summary>
    /// Checks the record that an earlier filter gave to <see cref="CharterHttpContextExtensions.SupplyRecord"/>, and
    /// loads none.
    /// </summary>
    public bool Supplied { get; init; }

    /// <summary>
    /// Says that the guard checks no record, only the type. The handler must then check what it touches.
    /// </summary>
    public bool TypeOnly { get; init; }

    /// <summary>
    /// The type that the resource is nested in. The parent is loaded and checked too, and a record of another parent
    /// gives 404.
    /// </summary>
    public Type? Parent { get; init; }

    /// <summary>
    /// The route value or parameter that holds the parent's key. By default, for a Conference, it is
    /// <c>conferenceId</c>.
    /// </summary>
    public string? ParentKey { get; init; }

    /// <summary>The privilege that is needed on the parent. By default it is <c>read</c>.</summary>
    public string? ParentPrivilege { get; init; }

    /// <summary>Asks for no privilege on the parent. It must still exist, and the records must belong to it.</summary>
    public bool SkipParentCheck { get; init; }

    /// <summary>Lets routes that name a record leave out its parent, which is then found through the record.</summary>
    public bool Shallow { get; init; }

    internal Type? ResourceType { get; }

    /// <summary>Whether actions with the usual names stand for create, read, update and delete.</summary>
    internal virtual bool IsConventional => false;

    internal override IEnumerable<Guard> Resolve(GuardSite site) => [new GuardResolver(site, this).Resolve()];
}

/// <summary>Requires a privilege on a <typeparamref name="T"/>.</summary>
/// <inheritdoc cref="GuardAttribute"/>
public sealed class GuardAttribute<T>(string? privilege = null) : GuardAttribute(privilege, typeof(T))
    where T : class;
