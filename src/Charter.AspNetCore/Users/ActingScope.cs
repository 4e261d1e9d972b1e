using System.Runtime.ExceptionServices;
using System.Security.Claims;
using Charter.Auditing;
using Charter.Hosting;

namespace Charter.Users;

/// <summary>The user of one request or job. It is set once.</summary>
internal sealed class ActingScope(PolicyHost host, IServiceProvider services) : IActingScope, IDisposable
{
    private static readonly AsyncLocal<Entry?> Entered = new();

    private Access? _plain;
    private Access? _access;
    private Task<Access>? _mapping;
    private Policy? _policy;
    private Action? _whenUserIsKnown;
    private (IRecordStore Store, object Value, IDisposable? Owned)[] _kept = [];
    private Entry? _entry;
    private Entry? _outer;
    private volatile bool _hasEnded;

    /// <summary>The scope that the running code has entered last, unless that has ended.</summary>
    public static ActingScope? Current => Live(Entered.Value);

    public ActingScope? Outer => Live(_outer);

    public PolicyHost Host => host;

    public IServiceProvider Services => services;

    public Policy Policy => _policy ??= host.Policy;

    public HttpContext? Http { get; set; }

    public ClaimsPrincipal? Principal { get; private set; }

    public RequestInfo RequestInfo => new(Principal, Http?.GetEndpoint()?.DisplayName);

    /// <summary>Whether it has a user, or is finding one.</summary>
    public bool IsClaimed { get; private set; }

    public bool HasUser => _plain is not null && !_hasEnded;

    public bool HasEnded => _hasEnded;

    public bool LogsDecisions { get; set; }

    /// <summary>True while guards are asked about a link, when a refusal is only an answer.</summary>
    public bool IsProbing { get; set; }

    public Access Plain => _plain ?? throw NoUser();

    public Access Access => _access ?? throw NoUser();

    /// <summary>Makes this the scope of the calling code, and of all that it starts.</summary>
    public void Enter()
    {
        var entered = Entered.Value;
        if (entered?.Scope != this)
        {
            // A request works for nobody else, whatever code started its server or sent it in a test.
            if (_entry is null)
            {
                _outer = Http is null ? Live(entered)?._entry : null;
                _entry = new Entry(this, _outer);
            }

            Entered.Value = _entry;
        }
    }

    /// <summary>The access of the principal's user. The first call decides who that is.</summary>
    public ValueTask<Access> Resolve(ClaimsPrincipal principal)
    {
        if (_access is not null || _mapping is not null)
        {
            return _access is null ? new(_mapping!) : new(_access);
        }

        Claim();
        Principal = principal;
        var mapping = Map(principal);
        if (mapping.IsCompletedSuccessfully)
        {
            return mapping;
        }

        _mapping = mapping.AsTask();
        return new(_mapping);
    }

    public ValueTask<Access> ActAs(ClaimsPrincipal principal) =>
        IsClaimed ? throw AlreadyClaimed() : Resolve(principal);

    public Access ActAs(Func<Policy, Access> access)
    {
        Claim();
        return Set(access(Policy));
    }

    public void WhenUserIsKnown(Action action) => _whenUserIsKnown += action;

    public object? Kept(IRecordStore store)
    {
        foreach (var kept in _kept)
        {
            if (kept.Store == store)
            {
                return kept.Value;
            }
        }

        return null;
    }

    public void Keep(IRecordStore store, object value, IDisposable? owned) => _kept = [.. _kept, (store, value, owned)];

    public void Dispose()
    {
        _hasEnded = true;
        Array.ForEach(_kept, kept => kept.Owned?.Dispose());
        _kept = [];
        Http = null;
        _entry?.Scope = null;
    }

    private static ActingScope? Live(Entry? entry)
    {
        while (entry is { Scope: null })
        {
            entry = entry.Outer;
        }

        return entry?.Scope;
    }

    private static InvalidOperationException AlreadyClaimed() =>
        new(
            "This scope already has a user, who cannot be changed. "
                + "To act as somebody else, create a new service scope."
        );

    private void Claim()
    {
        if (host.IsRoot(services))
        {
            throw new InvalidOperationException(
                "The app's root services cannot have a user. Create a service scope, and use its ServiceProvider."
            );
        }

        if (IsClaimed)
        {
            throw AlreadyClaimed();
        }

        IsClaimed = true;
    }

    private async ValueTask<Access> Map(ClaimsPrincipal principal)
    {
        var policy = Policy;
        var user = principal.IsSignedIn() ? await host.Recipe.UserOf(principal, services) : null;
        return Set(host.Recipe.AccessOf(policy, user, principal));
    }

    private Access Set(Access access)
    {
        var inForce = host.ChecksAreOff ? Policy.Create(Policy.Planner.Unrestricted, access.User) : access;
        _plain = inForce.With(observer: new ScopeObserver(this));
        _whenUserIsKnown?.Invoke();

        // A job's pooled context may be used by code that another scope flows into, so it is bound at once.
        if (Http is null)
        {
            foreach (var store in host.Records.Stores.Where(store => store.KnowsNoScope))
            {
                store.AccessIn(this);
            }
        }

        _access = host.Records.Stores.Count == 0 ? _plain : _plain.With(new StoreEvaluator(this));
        return _access;
    }

    private InvalidOperationException NoUser()
    {
        if (_mapping?.Exception?.InnerException is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return new(
            "Access is not available, because the user is not known yet. "
                + "In middleware, await HttpContext.GetAccessAsync() after authentication. "
                + "In a job, a hub's method or an interactive Blazor component, "
                + "create a service scope and call ActAs or ActAsAsync on its services. "
                + "The code that finds the user cannot itself depend on Access."
        );
    }

    /// <summary>Tasks that outlive the scope keep this, and not the scope's services.</summary>
    private sealed class Entry(ActingScope scope, Entry? outer)
    {
        public ActingScope? Scope { get; set; } = scope;

        public Entry? Outer => outer;
    }
}
