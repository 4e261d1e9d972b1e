using System.Linq.Expressions;
using System.Reflection;
using System.Runtime.CompilerServices;
using Charter.Builders;
using Charter.Language;
using Charter.Language.Binding;
using Charter.Language.Diagnostics;
using Charter.Language.Syntax;
using Charter.Language.Text;
using Charter.Reflection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;

namespace Charter;

/// <summary>
/// Gathers a policy from files, text and C#. All of it makes one policy, in which order does not matter.
/// </summary>
public sealed partial class PolicyBuilder<TUser>
    where TUser : class
{
    private readonly Func<TUser, IEnumerable<string>?> _roles;
    private readonly List<Func<DiagnosticBag, SourceFile?>> _sources = [];
    private readonly List<string> _files = [];
    private readonly List<Type> _types = [];
    private readonly List<Assembly> _assemblies = [];
    private readonly Declarations _declarations = new(typeof(TUser));
    private TimeProvider _clock = TimeProvider.System;
    private ILoggerFactory _loggers = NullLoggerFactory.Instance;

    internal PolicyBuilder(Func<TUser, IEnumerable<string>?> roles) => _roles = roles;

    /// <summary>What relative paths start from. It applies to files that are added after it is set.</summary>
    internal string? BasePath { get; set; }

    /// <summary>The paths of the files that have been added.</summary>
    internal IReadOnlyList<string> Files => _files;

    /// <summary>Adds a policy file, which each <see cref="Build"/> reads anew.</summary>
    /// <param name="path">
    /// A relative path is looked for in the current directory, and then beside the app's assemblies.
    /// </param>
    public PolicyBuilder<TUser> AddFile(string path)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(path);
        var first = BasePath is null ? path : Path.Combine(BasePath, path);
        var besideApp = Path.Combine(AppContext.BaseDirectory, path);
        var found = !File.Exists(first) && File.Exists(besideApp) ? besideApp : first;
        _files.Add(found);
        _sources.Add(diagnostics => SourceReader.Read(found, diagnostics));
        return this;
    }

    /// <summary>Adds policy text.</summary>
    /// <param name="source">The text.</param>
    /// <param name="name">What diagnostics and explanations call it.</param>
    public PolicyBuilder<TUser> AddText(string source, string name = "policy")
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(name);
        _sources.Add(diagnostics => SourceReader.FromText(name, source, diagnostics));
        return this;
    }

    /// <summary>
    /// Makes types known by their names, ahead of any other of the same name. Their assemblies are searched too.
    /// </summary>
    public PolicyBuilder<TUser> AddTypes(params Type[] types)
    {
        _types.AddRange(types);
        return this;
    }

    /// <summary>
    /// Searches an assembly for the types that the policy names. That of the user's type is searched anyway.
    /// </summary>
    public PolicyBuilder<TUser> AddTypesFrom(Assembly assembly)
    {
        _assemblies.Add(assembly ?? throw new ArgumentNullException(nameof(assembly)));
        return this;
    }

    /// <summary>Sets where <c>now</c> and <c>today</c> come from.</summary>
    public PolicyBuilder<TUser> UseTimeProvider(TimeProvider timeProvider)
    {
        _clock = timeProvider ?? throw new ArgumentNullException(nameof(timeProvider));
        return this;
    }

    /// <summary>
    /// Sets where warnings about the policy, and each <see cref="Policy.Unrestricted"/> access, are logged.
    /// </summary>
    public PolicyBuilder<TUser> UseLoggerFactory(ILoggerFactory loggerFactory)
    {
        _loggers = loggerFactory ?? throw new ArgumentNullException(nameof(loggerFactory));
        return this;
    }

    /// <summary>Sets the policy's edition, as the line <c>edition 2</c> does. Without either, it is 1.</summary>
    public PolicyBuilder<TUser> Edition(int edition, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        var location = new Caller(file, line).At($"edition {edition}");
        _declarations.Syntax.Editions.Add(new EditionSyntax(edition, location));
        return this;
    }

    /// <summary>Declares a role, or adds to one of the same name.</summary>
    public PolicyBuilder<TUser> Role(
        string name,
        Action<RoleBuilder<TUser>>? rules = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
    {
        var role = new RoleSyntax(new Caller(file, line).Name(name));
        _declarations.Syntax.Roles.Add(role);
        rules?.Invoke(new RoleBuilder<TUser>(_declarations, role));
        return this;
    }

    /// <summary>Names the role of visitors, and of users without roles, in place of <c>guest</c>.</summary>
    public PolicyBuilder<TUser> DefaultRole(
        string name,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
    {
        _declarations.Syntax.DefaultRoles.Add(new Caller(file, line).Name(name));
        return this;
    }

    /// <summary>Declares something to protect that needs no C# type.</summary>
    public PolicyBuilder<TUser> Context(string name, [CallerFilePath] string file = "", [CallerLineNumber] int line = 0)
    {
        _declarations.Syntax.Contexts.Add(new Caller(file, line).Name(name));
        return this;
    }

    /// <summary>Declares a context with rules of its own, which test the records of <typeparamref name="T"/>.</summary>
    public PolicyBuilder<TUser> Context<T>(
        string name,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        var caller = new Caller(file, line);
        _declarations.Syntax.ContextClasses.Add(
            new TypedNameSyntax(caller.Name(name), _declarations.NameOf(typeof(T), caller))
        );
        return Context(name, file, line);
    }

    /// <summary>Declares an input, which <see cref="Access.With(object)"/> supplies.</summary>
    public PolicyBuilder<TUser> Input<T>(
        string name,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : notnull
    {
        var caller = new Caller(file, line);
        _declarations.Syntax.Inputs.Add(
            new TypedNameSyntax(caller.Name(name), _declarations.NameOf(typeof(T), caller))
        );
        return this;
    }

    /// <summary>Declares a privilege, and the privileges that it includes.</summary>
    public PolicyBuilder<TUser> Privilege(
        string name,
        IEnumerable<string>? includes = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    ) => Privilege<object>(name, includes ?? [], file, line);

    /// <summary>Declares privileges that one includes on <typeparamref name="T"/> only.</summary>
    public PolicyBuilder<TUser> Privilege<T>(
        string name,
        IEnumerable<string> includes,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        var caller = new Caller(file, line);
        _declarations.Syntax.Privileges.Add(
            new PrivilegeSyntax(
                [caller.Name(name)],
                _declarations.On(typeof(T), caller) ?? [],
                [.. includes.Select(caller.Name)]
            )
        );
        return this;
    }

    /// <summary>Allows a privilege to any signed-in user, as a rule in a <c>resource</c> block does.</summary>
    /// <inheritdoc cref="RoleBuilder{TUser}.Allow{T}"/>
    public PolicyBuilder<TUser> Allow<T>(
        string privilege,
        Expression<Func<T, TUser, bool>>? when = null,
        Expression<Func<T, TUser, bool>>? then = null,
        IEnumerable<string>? members = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        _declarations.AddRule(isDeny: false, null, privilege, members, typeof(T), when, then, new Caller(file, line));
        return this;
    }

    /// <summary>Denies a privilege to everybody, as a rule in a <c>resource</c> block does.</summary>
    /// <inheritdoc cref="RoleBuilder{TUser}.Allow{T}"/>
    public PolicyBuilder<TUser> Deny<T>(
        string privilege,
        Expression<Func<T, TUser, bool>>? when = null,
        Expression<Func<T, TUser, bool>>? then = null,
        IEnumerable<string>? members = null,
        [CallerFilePath] string file = "",
        [CallerLineNumber] int line = 0
    )
        where T : class
    {
        _declarations.AddRule(isDeny: true, null, privilege, members, typeof(T), when, then, new Caller(file, line));
        return this;
    }

    /// <summary>Reads the files and checks the whole policy.</summary>
    /// <exception cref="PolicyException">The policy has errors.</exception>
    public Policy<TUser> Build()
    {
        var diagnostics = new DiagnosticBag();
        var sources = _sources.Select(read => read(diagnostics)).OfType<SourceFile>().ToList();

        // Without one of its files, the rest of the policy would only give errors that mislead.
        var types = new ClrTypeSystem(typeof(TUser), [.. _types.Concat(_declarations.Types).Distinct()], _assemblies);
        var model = diagnostics.HasErrors
            ? null
            : PolicyCompiler.Compile(sources, types, diagnostics, _declarations.Complete(diagnostics));
        if (model is null || diagnostics.HasErrors)
        {
            throw new PolicyException(diagnostics.ToList());
        }

        var logger = _loggers.CreateLogger("Charter");
        var warnings = diagnostics.ToList();
        if (model.Edition == EditionBinder.First)
        {
            // Edition 1 has these in the log only.
            VisitorCheck.Run(model, diagnostics);
        }

        foreach (var warning in diagnostics.ToList())
        {
            LogWarning(logger, warning.Headline);
        }

        return new Policy<TUser>(model, warnings, _roles, _clock, _loggers);
    }

    [LoggerMessage(EventId = 2, EventName = "PolicyWarning", Level = LogLevel.Warning, Message = "{Diagnostic}")]
    private static partial void LogWarning(ILogger logger, string diagnostic);
}
