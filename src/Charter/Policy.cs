using System.Security.Cryptography;
using System.Text;
using Charter.Editions;
using Charter.Language.Binding;
using Charter.Language.Conditions;
using Charter.Language.Model;
using Charter.Language.Types;
using Charter.Plans;
using Microsoft.Extensions.Logging;

namespace Charter;

/// <summary>Who may do what: an immutable snapshot that all threads share.</summary>
public abstract partial class Policy
{
    private readonly TimeProvider? _clock;
    private string? _version;
    private IReadOnlyList<PolicyRole>? _roles;
    private IReadOnlyList<PolicyPrivilege>? _privileges;
    private IReadOnlyList<PolicyResource>? _resources;

    private protected Policy(
        PolicyModel model,
        IReadOnlyList<PolicyDiagnostic> warnings,
        TimeProvider clock,
        ILoggerFactory loggers
    )
    {
        Planner = new Planner(model);
        Warnings = warnings;
        Logger = loggers.CreateLogger("Charter");
        Edition = new Edition(model.Edition, loggers);

        // Reading the clock costs more than a check, so a policy that never asks the time does not pay for it.
        _clock = model.Conditions.Any(condition => condition.Has<ClockValue>()) ? clock : null;
    }

    /// <summary>A short hash of the policy's text. App instances that run the same policy show the same one.</summary>
    public string Version =>
        _version ??= Convert.ToHexStringLower(
            SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', Texts()))),
            0,
            6
        );

    /// <summary>What is doubtful in the policy without being an error.</summary>
    public IReadOnlyList<PolicyDiagnostic> Warnings { get; }

    /// <summary>
    /// The roles, in the order of their first blocks. <c>anyone</c> and the default role are always among them.
    /// </summary>
    public IReadOnlyList<PolicyRole> Roles =>
        LazyInitializer.EnsureInitialized(ref _roles, () =>
            [.. Model.Roles.All.Select(role => new PolicyRole(role, this))]
        );

    /// <summary>The four standard privileges, and those that the policy declares or allows.</summary>
    public IReadOnlyList<PolicyPrivilege> Privileges =>
        LazyInitializer.EnsureInitialized(ref _privileges, () =>
            [.. Model.Privileges.Names.Keys.Select(key => new PolicyPrivilege(key, Model.Privileges))]
        );

    /// <summary>The types and contexts that the policy names.</summary>
    public IReadOnlyList<PolicyResource> Resources =>
        LazyInitializer.EnsureInitialized(ref _resources, () =>
            [.. Model.Resources.Select(resource => new PolicyResource(resource, Model))]
        );

    internal Edition Edition { get; }

    internal Planner Planner { get; }

    internal PolicyModel Model => Planner.Model;

    internal ILogger Logger { get; }

    /// <summary>Starts a policy for a type of user.</summary>
    /// <param name="roles">Gives the names of a user's roles.</param>
    public static PolicyBuilder<TUser> For<TUser>(Func<TUser, IEnumerable<string>?> roles)
        where TUser : class => new(roles ?? throw new ArgumentNullException(nameof(roles)));

    /// <summary>An access that is allowed everything, denies included, for work that no user asked for.</summary>
    /// <param name="reason">Why; it is logged.</param>
    public Access Unrestricted(string reason)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(reason);
        var printable = Explanation.Printable(reason);
        LogUnrestricted(Logger, printable);
        return Create(Planner.Unrestricted, null);
    }

    internal abstract IEnumerable<string>? RolesOf(object user);

    /// <summary>The access of a user whose type is not known to the caller.</summary>
    internal Access ForUser(object? user) =>
        user is null ? Create(Planner.Anonymous, null) : Create(Planner.For(RolesOf(user)), user);

    internal Access Create(RoleSet roles, object? user) =>
        new(this, roles, user, _clock?.GetUtcNow().UtcDateTime ?? default, Evaluator.InMemory, null);

    // What C# declared has no file, so the bound policy speaks for it.
    private IEnumerable<string> Texts()
    {
        bool IsFromCode(Language.Text.Location location) => !Model.Sources.Contains(location.File);

        var rules = Model.Rules.All.Where(rule => IsFromCode(rule.Location));
        var relations = Model.Relations.All.Where(relation => IsFromCode(relation.Location));
        return
        [
            .. Model.Sources.Select(source => source.Text.ReplaceLineEndings("\n")),
            .. Model.Roles.All.Select(role =>
                $"{role.Name}:{string.Join(',', role.Includes)}:{role == Model.Roles.Default}"
            ),
            .. Model.Privileges.Inclusions.Select(edge => $"{edge.Outer}:{edge.Inner}:{edge.Resource}"),
            .. Model.Edition == EditionBinder.First ? [] : new[] { $"edition {Model.Edition}" },
            .. Model.Inputs.Select(input => $"{input.Name}:{input.TypeName}"),
            .. Model.Resources.OfType<ContextType>().Select(context => $"{context}:{context.RecordType}"),
            .. rules.Select(rule => $"{rule.Role}:{rule.Location.File.Text}"),
            .. relations.Select(relation => $"{relation.Resource}:{relation.Location.File.Text}"),
        ];
    }

    [LoggerMessage(
        EventId = 1,
        EventName = "UnrestrictedAccess",
        Level = LogLevel.Information,
        Message = "Unrestricted access was taken: {Reason}"
    )]
    private static partial void LogUnrestricted(ILogger logger, string reason);
}

/// <summary>A policy for users of type <typeparamref name="TUser"/>.</summary>
public sealed class Policy<TUser> : Policy
    where TUser : class
{
    private readonly Func<TUser, IEnumerable<string>?> _roles;

    internal Policy(
        PolicyModel model,
        IReadOnlyList<PolicyDiagnostic> warnings,
        Func<TUser, IEnumerable<string>?> roles,
        TimeProvider clock,
        ILoggerFactory loggers
    )
        : base(model, warnings, clock, loggers) => _roles = roles;

    /// <summary>What a user may do. The result has no database, and trusts the objects that it is given.</summary>
    /// <param name="user">The user, or null when nobody is signed in.</param>
    public Access For(TUser? user) => Create(user is null ? Planner.Anonymous : Planner.For(_roles(user)), user);

    internal override IEnumerable<string>? RolesOf(object user) =>
        _roles(
            user as TUser
                ?? throw new ArgumentException(
                    $"The policy is for users of type {typeof(TUser).Name}, and this is a {user.GetType().Name}.",
                    nameof(user)
                )
        );
}
