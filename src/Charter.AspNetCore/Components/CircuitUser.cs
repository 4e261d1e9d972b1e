using System.Security.Claims;
using Charter.Auditing;
using Charter.Refusals;
using Charter.Reloads;
using Charter.Users;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Authorization;
using Microsoft.AspNetCore.Components.Routing;
using Microsoft.AspNetCore.Components.Server.Circuits;
using Microsoft.Extensions.Options;

namespace Charter.Components;

/// <summary>
/// Keeps a circuit's scope in step with who is signed in, the policy and the time, and tells its pages.
/// </summary>
internal sealed class CircuitUser(ActingScope scope, PolicySource source, IOptions<CharterOptions> options)
    : CircuitHandler,
        IDisposable
{
    private static readonly ClaimsPrincipal Visitor = new(new ClaimsIdentity());

    private SynchronizationContext? _dispatcher;
    private NavigationManager? _navigation;
    private AuthenticationStateProvider? _authentication;
    private Task<AuthenticationState> _state = Task.FromResult(new AuthenticationState(Visitor));
    private (ClaimsPrincipal Principal, object? User)? _current;

    /// <summary>Raised when the address has changed, before any component hears of it.</summary>
    public event Action? Navigated;

    /// <summary>
    /// Raised when the policy or the user's claims have changed, with whether it is another user now.
    /// </summary>
    public event Action<bool>? Changed;

    public override int Order => int.MinValue;

    public bool HasNavigated { get; private set; }

    /// <summary>The query as Blazor reads it: from the first question mark on, even one inside the fragment.</summary>
    public string Query => _navigation!.Uri.Split('?', 2) is [_, var rest] ? "?" + rest.Split('#')[0] : "";

    /// <summary>The address below the app's base, without its query.</summary>
    public string Path => "/" + _navigation!.ToBaseRelativePath(_navigation.Uri).Split('?', '#')[0];

    public override async Task OnCircuitOpenedAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        scope.EnterCircuit();
        scope.Place = "a Blazor circuit";
        scope.Connection = HubConnection.Current?.Request;
        _dispatcher = SynchronizationContext.Current;
        _navigation = scope.Services.GetRequiredService<NavigationManager>();
        _navigation.LocationChanged += OnLocationChanged;
        source.Reloaded += Recheck;
        try
        {
            _authentication = scope.Services.GetService<AuthenticationStateProvider>();
            _authentication?.AuthenticationStateChanged += OnAuthenticationStateChanged;
            _state = StateOf(_authentication);
            await FindUser(_state);
        }
        catch (Exception error)
        {
            // A circuit that never needs its user goes on.
            scope.FailOffer(error);
        }
    }

    /// <summary>A browser may come back from another address.</summary>
    public override Task OnConnectionUpAsync(Circuit circuit, CancellationToken cancellationToken)
    {
        if (HubConnection.Current?.Request is { } request && request != scope.Connection)
        {
            scope.Connection = request;
            Recheck();
        }

        return Task.CompletedTask;
    }

    public override Func<CircuitInboundActivityContext, Task> CreateInboundActivityHandler(
        Func<CircuitInboundActivityContext, Task> next
    ) =>
        activity =>
        {
            OnDispatcher(Renew);
            return next(activity);
        };

    /// <summary>
    /// Runs a page's guards as a request would: with the user found anew, and with contexts that hold no old rows.
    /// </summary>
    public async Task Run(Func<ActingScope, Task> guards)
    {
        var state = _state;
        var principal = (await state).User;
        await using var apart = scope.Services.CreateAsyncScope();
        apart.ServiceProvider.Scope().Connection = scope.Connection;
        var access = await apart.ServiceProvider.ActAsAsync(principal);
        if (state == _state && _current?.Principal == principal)
        {
            MoveTo(principal, access.User);
        }

        await guards(apart.ServiceProvider.Scope());
    }

    public string MessageFor(GuardFailure failure) => FailureText.Of(failure, options.Value);

    public void ReloadPage() => _navigation!.Refresh(forceReload: true);

    public void Dispose()
    {
        source.Reloaded -= Recheck;
        _navigation?.LocationChanged -= OnLocationChanged;
        _authentication?.AuthenticationStateChanged -= OnAuthenticationStateChanged;
    }

    // Async, so that a provider which throws at once leaves its failure in the task.
    private static async Task<AuthenticationState> StateOf(AuthenticationStateProvider? provider) =>
        provider is null ? new AuthenticationState(Visitor) : await provider.GetAuthenticationStateAsync();

    private static (bool IsSignedIn, string? Id, string? Name) IdentityOf(ClaimsPrincipal? principal)
    {
        var claims = new ClaimsUser(principal ?? Visitor);
        return (principal?.IsSignedIn() == true, claims.Id, claims.Name);
    }

    private void OnLocationChanged(object? sender, LocationChangedEventArgs change)
    {
        HasNavigated = true;
        Navigated?.Invoke();
    }

    private void Recheck() =>
        OnDispatcher(() =>
        {
            Renew();
            Changed?.Invoke(false);
        });

    private void OnAuthenticationStateChanged(Task<AuthenticationState> state) => OnDispatcher(() => _ = Follow(state));

    /// <summary>Only the dispatcher may change what components are reading.</summary>
    private void OnDispatcher(Action action)
    {
        if (SynchronizationContext.Current == _dispatcher)
        {
            action();
        }
        else
        {
            _dispatcher?.Post(_ => action(), null);
        }
    }

    private async Task Follow(Task<AuthenticationState> state)
    {
        var before = IdentityOf(_current?.Principal);
        _state = state;
        try
        {
            await FindUser(state);
        }
        catch (Exception error)
        {
            if (state == _state && !scope.HasEnded)
            {
                Log.CircuitUserFailed(scope.Host.Audit.Logger, error);
                MoveTo(Visitor, null);
            }
        }

        Changed?.Invoke(before != IdentityOf(_current?.Principal));
    }

    private async Task FindUser(Task<AuthenticationState> state)
    {
        var principal = (await state).User;
        var user = await scope.Host.FindUser(principal);
        if (state == _state)
        {
            MoveTo(principal, user);
        }
    }

    private void MoveTo(ClaimsPrincipal principal, object? user)
    {
        scope.Offer(principal, user);
        _current = (principal, user);
    }

    /// <summary>Takes up the latest policy and the present time.</summary>
    private void Renew()
    {
        if (!scope.HasEnded && _current is var (principal, user))
        {
            scope.Offer(principal, user);
        }
    }
}
