using System.Runtime.ExceptionServices;
using System.Security.Claims;
using Charter.Auditing;
using Charter.Hosting;

namespace Charter.Users;

/// <summary>
/// The user of one service scope. A request or job sets it once. A hub's call and a circuit are offered one, which they
/// take on first use, and a scope inside any of these inherits it.
/// </summary>
internal sealed class ActingScope(PolicyHost host, IServiceProvider services) : IActingScope, IDisposable
{
    private readonly Lock _lock = new();
    private volatile Access? _plain;
    private volatile Access? _access;
    private volatile Access? _offered;
    private Task<Access>? _mapping;
    private Exception? _failure;
    private Policy? _policy;
    private ActingScope? _parent;
    private Action? _whenUserIsKnown;
    private (IRecordStore Store, object Value, IDisposable? Owned)[] _kept = [];
    private AmbientScope? _ambient;
    private CircuitEvaluator? _circuitEvaluator;
    private bool _tookOffer;
    private volatile bool _hasEnded;

    /// <summary>The scope that the running code works for, unless that has ended.</summary>
    public static ActingScope? Current => AmbientScope.Current;

    public ActingScope? Outer => _ambient?.Outer;

    public IActingScope Origin => _parent?.Origin ?? this;

    public PolicyHost Host => host;

    public IServiceProvider Services => services;

    public Policy Policy => _policy ??= host.Policy;

    public HttpContext? Http { get; set; }

    /// <summary>What the audit calls the place, where that is a hub's method or an interactive page.</summary>
    public string? Place { get; set; }

    /// <summary>What inputs are made from where there is no request.</summary>
    public ConnectionRequest? Connection { get; set; }

    public ClaimsPrincipal? Principal { get; private set; }

    public RequestInfo RequestInfo => new(Principal, Place ?? Http?.GetEndpoint()?.DisplayName);

    public bool IsClaimed { get; private set; }

    public bool IsCircuit { get; private set; }

    public bool HasUser => (_plain ?? _offered) is not null && !HasEnded;

    public bool HasEnded => _hasEnded || _parent?.HasEnded == true;

    public bool LogsDecisions { get; set; }

    /// <summary>True while guards are asked about a link, when a refusal is only an answer.</summary>
    public bool IsProbing { get; set; }

    public Access Plain => _plain ?? (TakeOffer() ? _plain! : throw NoUser());

    public Access Access => _access ?? (TakeOffer() ? _access! : throw NoUser());

    private bool HasOwnUser => IsClaimed && !_tookOffer;

    /// <summary>What services are given. A scope that has no user gets that of the code which asks.</summary>
    public Access Inject()
    {
        if (IsClaimed || _offered is not null || _failure is not null || host.IsRoot(services))
        {
            return Access;
        }

        var current = Current;
        if (current is { HasUser: true } && current.Host == host)
        {
            // A scope that a component owns may last as long as the circuit, and must follow it too.
            return current.IsCircuit ? current.Access : Inherit(current);
        }

        if (
            current is null
            && HubConnection.Current is { Principal: { } principal } connection
            && connection.Host == host
        )
        {
            // SignalR makes a hub and its services before any filter runs, and gives no way to wait there.
            var user = host.FindUser(principal).AsTask().GetAwaiter().GetResult();
            Connection = connection.Request;
            Offer(principal, user);
        }

        return Access;
    }

    /// <summary>Makes this the scope of the calling code, and of all that it starts.</summary>
    public void Enter()
    {
        // A request works for nobody else, whatever code started its server or sent it in a test.
        _ambient ??= new AmbientScope(this, isNested: Http is null);
        _ambient.Enter();
    }

    /// <summary>Makes this the scope of all that runs on the calling code's Blazor dispatcher.</summary>
    public void EnterCircuit()
    {
        IsCircuit = true;
        AmbientScope.EnterCircuit(this);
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
        IsClaimed && !(_tookOffer && principal == Principal) ? throw AlreadyClaimed() : Resolve(principal);

    public Access ActAs(Func<Policy, Access> access)
    {
        Claim();
        Principal = null;
        return Set(Observed(access(Policy)));
    }

    /// <summary>
    /// Acts for the user that another scope has now, under its policy, with database contexts of its own.
    /// </summary>
    public Access Inherit(ActingScope parent)
    {
        lock (_lock)
        {
            if (_parent == parent)
            {
                return Access;
            }

            var plain = parent.Plain;
            Claim();
            _parent = parent;
            _policy = plain.Policy;
            Principal = parent.Principal;
            return Set(plain);
        }
    }

    /// <summary>
    /// Finds the principal's user and offers it. A failure is thrown to whatever then needs the user.
    /// </summary>
    public async ValueTask OfferUserOf(ClaimsPrincipal principal)
    {
        if (IsClaimed || _offered is not null)
        {
            return;
        }

        try
        {
            Offer(principal, await host.FindUser(principal));
        }
        catch (Exception error)
        {
            FailOffer(error);
        }
    }

    /// <summary>
    /// Gives the user to act for unless the app names another first. A circuit is offered one again and again, and then
    /// moves on to that user, the latest policy and the present time.
    /// </summary>
    public void Offer(ClaimsPrincipal principal, object? user)
    {
        if (HasOwnUser)
        {
            return;
        }

        // The app's code runs outside the lock, since it may wait for that of the services.
        _policy = IsCircuit ? host.Policy : Policy;
        var access = Observed(WithInputs(host.Recipe.AccessOf(Policy, user, principal), principal));
        lock (_lock)
        {
            if (HasOwnUser)
            {
                return;
            }

            Principal = principal;
            if (_tookOffer)
            {
                _plain = access;
                _access!.MoveTo(access);
            }
            else
            {
                _offered = access;
            }
        }
    }

    public void FailOffer(Exception error) => _failure = error;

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
        _circuitEvaluator?.Dispose();
        _ambient?.End();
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
        _offered = null;
    }

    /// <summary>Whether the scope has a user afterwards.</summary>
    private bool TakeOffer()
    {
        lock (_lock)
        {
            if (_offered is { } offered)
            {
                _plain = offered;
                Claim();
                _tookOffer = true;
                Set(offered);
            }

            return _access is not null;
        }
    }

    private async ValueTask<Access> Map(ClaimsPrincipal principal)
    {
        var policy = Policy;
        var user = principal.IsSignedIn() ? await host.Recipe.UserOf(policy, principal, services) : null;
        return Set(Observed(WithInputs(host.Recipe.AccessOf(policy, user, principal), principal)));
    }

    private Access WithInputs(Access access, ClaimsPrincipal principal)
    {
        if (host.Recipe.Inputs.Count == 0 || (Connection?.For(principal, services) ?? Http) is not { } request)
        {
            return access;
        }

        foreach (var supply in host.Recipe.Inputs)
        {
            if (supply(request) is { } input)
            {
                access = access.With(input);
            }
        }

        return access;
    }

    private Access Observed(Access access)
    {
        var inForce = host.ChecksAreOff ? Policy.Create(Policy.Planner.Unrestricted, access.User) : access;
        return inForce.With(observer: new ScopeObserver(this));
    }

    private Access Set(Access plain)
    {
        _plain = plain;
        _whenUserIsKnown?.Invoke();
        if (IsCircuit && _tookOffer)
        {
            _circuitEvaluator = host.Records.Stores.Count == 0 ? null : new CircuitEvaluator(this);
            _access = plain.With(_circuitEvaluator);
            return _access;
        }

        // A job's pooled context may be used by code that another scope flows into, so it is bound at once.
        if (Http is null && _parent is null)
        {
            foreach (var store in host.Records.Stores.Where(store => store.KnowsNoScope))
            {
                store.AccessIn(this);
            }
        }

        _access = host.Records.Stores.Count == 0 ? plain : plain.With(new StoreEvaluator(this));
        return _access;
    }

    private InvalidOperationException NoUser()
    {
        if ((_mapping?.Exception?.InnerException ?? _failure) is { } failure)
        {
            ExceptionDispatchInfo.Throw(failure);
        }

        return new(
            "Access is not available, because the user is not known yet. "
                + "In middleware, await HttpContext.GetAccessAsync() after authentication. "
                + "In a job, create a service scope and call ActAs or ActAsAsync on its services. "
                + "The code that finds the user cannot itself depend on Access."
        );
    }
}
