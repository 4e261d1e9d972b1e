using System.Diagnostics.CodeAnalysis;
using Charter.EntityFrameworkCore.Checks;
using Charter.EntityFrameworkCore.Infrastructure;
using Charter.EntityFrameworkCore.Mapping;
using Charter.EntityFrameworkCore.Tracking;
using Charter.Reflection;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace Charter.EntityFrameworkCore;

/// <summary>Who is acting on one context. A pooled context starts afresh with each lease.</summary>
internal sealed partial class ContextBinding(
    ICurrentDbContext current,
    IDbContextOptions options,
    IServiceProvider services
) : IResettableService
{
    private readonly List<UncheckedScope> _scopes = [];
    private readonly Policy? _ownPolicy = options.FindExtension<CharterOptionsExtension>()!.Policy;
    private ModelMap? _map;
    private TrackedRows? _tracked;
    private DatabaseEvaluator? _evaluator;
    private HiddenRows? _hidden;
    private HostLink? _host;
    private Access? _bound;
    private int _loads;

    public DbContext Context => current.Context;

    /// <summary>The context's own services.</summary>
    public IServiceProvider Services => services;

    public ModelMap Map => _map ??= ModelMap.Of(Context.Model);

    public Policy Policy => _ownPolicy ?? Host!.Policy;

    /// <summary>The app that says who is acting. Null for a context with a policy of its own.</summary>
    public HostLink? Host => _ownPolicy is null ? _host ??= new HostLink(this, options) : null;

    /// <summary>The user's access, or null while nobody is bound.</summary>
    public Access? Bound
    {
        get
        {
            if (_bound is null)
            {
                Host?.TryBind(mustNotWait: _hidden is not null);
            }
            else
            {
                _host?.Verify();
            }

            return _bound;
        }
    }

    /// <summary>For work that needs no user, but on which the denies that bind everybody still hold.</summary>
    public Access BoundOrVisitor => Bound ?? Policy.ForUser(null);

    /// <summary>
    /// The app's log. The context's own factory is a new object for each context, so it cannot log a thing once.
    /// </summary>
    public ILoggerFactory? Loggers
    {
        get
        {
            var core = options.FindExtension<CoreOptionsExtension>();
            return core?.LoggerFactory ?? core?.ApplicationServiceProvider?.GetService<ILoggerFactory>();
        }
    }

    /// <summary>Inside an unchecked scope, the user's changes from before it, until they are saved.</summary>
    public PendingChanges? Pending { get; set; }

    public bool IsBound => _bound is not null;

    public bool IsUnchecked => _scopes.Count > 0;

    /// <summary>
    /// What the context holds in memory. It is watched from the first query on, to tell loaded rows from attached ones.
    /// </summary>
    public TrackedRows Tracked => _tracked ??= new TrackedRows(Context);

    public static ContextBinding Of(DbContext db)
    {
        ArgumentNullException.ThrowIfNull(db);
        return db.GetInfrastructure().GetService<ContextBinding>()
            ?? throw new InvalidOperationException(
                $"Charter is not set up for {db.GetType().Name}. Call UseCharter on its options."
            );
    }

    /// <summary>The error for a guarded operation while nobody is bound.</summary>
    public InvalidOperationException NobodyBound(IEntityType type)
    {
        var hosted = _ownPolicy is null
            ? "A request's user is known once it has been mapped and the endpoint runs, "
                + "and a job calls ActAs on its scope's services. "
            : "";
        return new InvalidOperationException(
            $"{type.ShortName()} is guarded, and this {Context.GetType().Name} does not know who is acting. {hosted}"
                + "Call db.ActAs(user) first, db.ActAs(null) for an anonymous visitor, "
                + "or do the work inside 'using (db.Unchecked(\"reason\"))'."
        );
    }

    /// <summary>Binds the context, and gives the same access with this context's database to ask.</summary>
    public Access Bind(Access access)
    {
        if (access.Roles.Context is { } context)
        {
            throw new InvalidOperationException(
                $"This Access asks the rules of the context {context}, and saves and guarded reads go by those "
                    + "of the class. Pass the Access that In was called on."
            );
        }

        Host?.Reserve();
        if (_bound is not null)
        {
            VerifySameUser(_bound, access);
            var withInputs = _bound.WithInputsOf(access);
            if (withInputs != _bound)
            {
                ClearCachedFacts();
                _bound = withInputs;
            }

            return _bound;
        }

        Rebind(access);
        DetachHidden();
        return _bound;
    }

    /// <summary>Follows a circuit whose user, policy or time has moved on. No remembered answer is kept.</summary>
    [MemberNotNull(nameof(_bound))]
    public void Rebind(Access access)
    {
        _evaluator = new DatabaseEvaluator(this);
        _bound = access.With(_evaluator);
    }

    public IDisposable Unchecked(string reason)
    {
        var logger = services.GetRequiredService<ILoggerFactory>().CreateLogger("Charter.EntityFrameworkCore");
        var context = Context.GetType().Name;
        var printable = Explanation.Printable(reason);
        LogUnchecked(logger, context, printable);
        if (!IsUnchecked)
        {
            Pending = PendingChanges.Of(this);
        }

        if (Map.HasReadGuards)
        {
            _hidden ??= new HiddenRows(this);
        }

        var scope = new UncheckedScope(this);
        _scopes.Add(scope);
        return scope;
    }

    /// <summary>
    /// Lasts while an unchecked query tracks rows. Its scope may have ended, or may end on another thread meanwhile.
    /// </summary>
    public IDisposable LoadUnchecked()
    {
        lock (_scopes)
        {
            _hidden ??= new HiddenRows(this);
            _loads++;
        }

        return new UncheckedLoad(this);
    }

    /// <summary>Drops every remembered answer, because the database is about to change.</summary>
    public void ClearCachedFacts() => _evaluator?.ClearCachedFacts();

    /// <summary>
    /// Detaches what unchecked code loaded and the user may not read, as soon as there is a user and no scope.
    /// </summary>
    public void DetachHidden()
    {
        if (_hidden is null || IsUnchecked)
        {
            return;
        }

        lock (_scopes)
        {
            // Asking for the user may bind the context, which detaches them already.
            if (_loads == 0 && Bound is { } access && _hidden?.Detach(access) == true)
            {
                _hidden.Dispose();
                _hidden = null;
            }
        }
    }

    public void ResetState()
    {
        _scopes.Clear();
        _host?.End();
        _evaluator?.Expire();
        _tracked?.Dispose();
        _hidden?.Dispose();
        _bound = null;
        _host = null;
        _evaluator = null;
        _tracked = null;
        Pending = null;
        _hidden = null;
    }

    public Task ResetStateAsync(CancellationToken cancellationToken = default)
    {
        ResetState();
        return Task.CompletedTask;
    }

    private void VerifySameUser(Access bound, Access other)
    {
        if (bound.Roles.IsUnrestricted != other.Roles.IsUnrestricted || !IsSameUser(bound.User, other.User))
        {
            throw new InvalidOperationException(
                $"This {Context.GetType().Name} already acts for another user. Use one context for each user."
            );
        }

        var isSameAccess = bound.User == other.User && bound.Roles == other.Roles;
        if (!isSameAccess && !new UserValues(bound, Map).AreThoseOf(other))
        {
            bound.Policy.Edition.ThrowOrWarn(SaveHazards.ChangedUser(Context), Loggers);
        }
    }

    private bool IsSameUser(object? first, object? second)
    {
        if (first is null || second is null || first == second)
        {
            return first == second;
        }

        if (Map.EntityOf(first.GetType()) is not { } type)
        {
            return Conventions.AreSame(first, second);
        }

        return type == Map.EntityOf(second.GetType())
            && Tracked.KeyOf(first, type) is { } key
            && key.Equals(Tracked.KeyOf(second, type));
    }

    [LoggerMessage(
        EventId = 3,
        EventName = "UncheckedScope",
        Level = LogLevel.Information,
        Message = "The guards of {Context} were lifted: {Reason}"
    )]
    private static partial void LogUnchecked(ILogger logger, string context, string reason);

    // A scope removes itself and no other, so disposing it twice, or after the context's next lease began, changes
    // nothing.
    private sealed class UncheckedScope(ContextBinding binding) : IDisposable
    {
        public void Dispose()
        {
            if (binding._scopes.Remove(this) && !binding.IsUnchecked)
            {
                binding.Pending = null;
                binding.DetachHidden();
            }
        }
    }

    private sealed class UncheckedLoad(ContextBinding binding) : IDisposable
    {
        public void Dispose()
        {
            lock (binding._scopes)
            {
                binding._loads--;
            }

            binding.DetachHidden();
        }
    }
}
