using System.Linq.Expressions;
using System.Runtime.CompilerServices;
using Charter.Builders;
using Charter.Language.Syntax;

namespace Charter;

/// <summary>Declares in C# what a <c>role</c> block does.</summary>
public sealed class RoleBuilder<TUser>
    where TUser : class
{
    private readonly Declarations _declarations;
    private readonly RoleSyntax _role;

    internal RoleBuilder(Declarations declarations, RoleSyntax role)
    {
        _declarations = declarations;
        _role = role;
    }

    /// <summary>Sets the name that people see.</summary>
    public RoleBuilder<TUser> Title(string title)
    {
        _role.Title = title;
        return this;
    }

    /// <summary>Sets what the role is for.</summary>
    public RoleBuilder<TUser> Description(string description)
    {
        _role.Description = description;
        return this;
    }

    /// <summary>Gives this role the rules of others.</summary>
    public RoleBuilder<TUser> Includes(params string[] roles)
    {
        _role.Includes.AddRange(roles.Select(new Caller(_role.Name.Location.File.Path, _role.Name.Location.Line).Name));
        return this;
    }

    /// <summary>Allows a privilege on a type. A path that crosses a null is missing, as in a policy file.</summary>
    /// <typeparam name="T">The resource, or <see cref="object"/> for every resource.</typeparam>
    /// <param name="privilege">One privilege.</param>
    /// <param name="when">The rule's <c>if</c>. Without one, it always holds.</param>
    /// <param name="then">The test of an update's new values. It defaults to <paramref name="when"/>.</param>
    /// <param name="members">The members that a <c>create</c> or <c>update</c> is limited to.</param>
    /// <param name="file">Supplied by the compiler, for explanations.</param>
    /// <param name="line">Supplied by the compiler, for explanations.</param>
    public RoleBuilder<TUser> Allow<T>(
        string privilege,
        Expression<Func<T, TUser, bool>>? when = null,
        Expression<Func<T, TUser, bool>>? then = null,
        IEnumerable<string>? members = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        _declarations.AddRule(
            isDeny: false,
            _role.Name,
            privilege,
            members,
            typeof(T),
            when,
            then,
            new Caller(file, line)
        );
        return this;
    }

    /// <summary>Denies a privilege on a type.</summary>
    /// <inheritdoc cref="Allow{T}"/>
    public RoleBuilder<TUser> Deny<T>(
        string privilege,
        Expression<Func<T, TUser, bool>>? when = null,
        Expression<Func<T, TUser, bool>>? then = null,
        IEnumerable<string>? members = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        _declarations.AddRule(
            isDeny: true,
            _role.Name,
            privilege,
            members,
            typeof(T),
            when,
            then,
            new Caller(file, line)
        );
        return this;
    }

    /// <summary>
    /// Allows a privilege on a type or a context that is given by name, as a rule from a database would give it.
    /// </summary>
    /// <param name="privilege">One privilege.</param>
    /// <param name="resource">The name of a type or a context.</param>
    /// <param name="when">A condition in the policy language, which can use relations and <c>can</c>.</param>
    /// <param name="file">Supplied by the compiler, for explanations.</param>
    /// <param name="line">Supplied by the compiler, for explanations.</param>
    public RoleBuilder<TUser> AllowOn(
        string privilege,
        string resource,
        string? when = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
    {
        _declarations.AddRule(isDeny: false, _role.Name, privilege, resource, when, new Caller(file, line));
        return this;
    }

    /// <summary>Denies a privilege on a type or a context that is given by name.</summary>
    /// <inheritdoc cref="AllowOn"/>
    public RoleBuilder<TUser> DenyOn(
        string privilege,
        string resource,
        string? when = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
    {
        _declarations.AddRule(isDeny: true, _role.Name, privilege, resource, when, new Caller(file, line));
        return this;
    }

    /// <summary>Allows every privilege on every resource. A deny still beats it.</summary>
    public RoleBuilder<TUser> AllowEverything([CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        _declarations.Syntax.Rules.Add(
            new RuleSyntax(false, _role.Name, null, null, null, null, new Caller(file, line).At("allow everything"))
        );
        return this;
    }
}
