using Charter.Refusals;
using Charter.Users;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Rendering;

namespace Charter.Components;

/// <summary>
/// Stands where a page would, and renders the page only with parameters that its guards have passed. In a circuit it
/// asks them again whenever the parameters, the user or the policy change.
/// </summary>
internal sealed class PageGate(GuardedPage page, PageActivator activator, IServiceProvider services)
    : IComponent,
        IDisposable
{
    private readonly CircuitUser? _circuit = AmbientScope.Circuit?.Services.GetRequiredService<CircuitUser>();
    private RenderHandle _handle;
    private IReadOnlyDictionary<string, object?> _given = new Dictionary<string, object?>();
    private IReadOnlyDictionary<string, object?> _shown = new Dictionary<string, object?>();
    private PageVisit? _passed;
    private string? _message;
    private string? _path;
    private int _latestCheck;
    private bool _isChecking;
    private bool _isPageAlive;
    private bool _wasShown;
    private bool _isDisposed;

    public void Attach(RenderHandle renderHandle)
    {
        _handle = renderHandle;
        _circuit?.Navigated += OnNavigated;
        _circuit?.Changed += OnChanged;
    }

    public Task SetParametersAsync(ParameterView parameters)
    {
        _given = parameters.ToDictionary();
        if (_circuit is null)
        {
            return CheckInRequest();
        }

        if (!_isChecking && _passed is { } passed && passed.HoldsFor(_given))
        {
            Show(passed);
            return Task.CompletedTask;
        }

        return CheckInCircuit(_circuit);
    }

    public void Dispose()
    {
        _isDisposed = true;
        _circuit?.Navigated -= OnNavigated;
        _circuit?.Changed -= OnChanged;
    }

    private async Task CheckInRequest()
    {
        var scope = services.Scope();
        var visit = new PageVisit(page, _given, scope.Http?.Request.QueryString.Value ?? "");
        await visit.CheckInRequest(scope);
        Show(visit);
    }

    private async Task CheckInCircuit(CircuitUser circuit)
    {
        var check = ++_latestCheck;
        var visit = new PageVisit(page, _given, circuit.Query);
        _path = circuit.Path;
        _isChecking = true;
        GuardFailure? failure = null;
        try
        {
            await circuit.Run(visit.CheckInCircuit);
        }
        catch (Exception error) when (GuardFailure.Behind(error) is { } thrown)
        {
            failure = thrown;
        }

        if (check != _latestCheck || _isDisposed)
        {
            return;
        }

        _isChecking = false;
        if (failure is null)
        {
            // A page that stays keeps its records, which may hold what the user has typed.
            Show(_passed is { } passed && passed.HoldsFor(_given) ? passed : visit);
            return;
        }

        Hide(circuit.MessageFor(failure));

        // The app's sign-in, access denied and not found pages answer requests. One that has just admitted this circuit
        // would only lead here again.
        if (circuit.HasNavigated || _wasShown)
        {
            circuit.ReloadPage();
        }
    }

    /// <summary>Blazor hands a new query straight to the page, so the page must be gone before it does.</summary>
    private void OnNavigated()
    {
        if (!_isChecking && _passed?.HoldsFor(_circuit!.Query) == true)
        {
            return;
        }

        var check = ++_latestCheck;
        if (_passed?.HoldsFor(_circuit!.Query) == false)
        {
            Hide(null);
            ThrowIfPageStays();
        }

        if (_isChecking || _circuit!.Path == _path || page.MayBeAt(_circuit.Path))
        {
            _ = CheckAgain(check);
        }
    }

    private void OnChanged(bool isAnotherUser) => _ = CheckAgain(++_latestCheck, isAnotherUser);

    private async Task CheckAgain(int check, bool dropsPage = false)
    {
        try
        {
            _isChecking = true;
            if (dropsPage)
            {
                Hide(null);
            }

            // The router may be about to bring other parameters, or another page.
            await Task.Yield();
            if (check == _latestCheck && !_isDisposed)
            {
                await CheckInCircuit(_circuit!);
                ThrowIfPageStays();
            }
        }
        catch (Exception error) when (!_isDisposed)
        {
            await _handle.DispatchExceptionAsync(error);
        }
    }

    /// <summary>A browser can hold rendering back by not confirming it, and must not keep a page that way.</summary>
    private void ThrowIfPageStays()
    {
        if (_passed is null && _isPageAlive && !_isDisposed)
        {
            throw new InvalidOperationException(
                $"The page {page.Type.Name} may no longer be shown, and the browser has not let it go."
            );
        }
    }

    private void Show(PageVisit visit)
    {
        _passed = visit;
        _shown = _given;
        _wasShown = true;
        _handle.Render(Render);
    }

    private void Hide(string? message)
    {
        _passed = null;
        _message = message;
        _handle.Render(Render);
    }

    private void Render(RenderTreeBuilder builder)
    {
        if (_passed is not null)
        {
            if (!_isPageAlive)
            {
                activator.Admit(page.Type);
            }

            builder.OpenComponent(0, page.Type);
            builder.AddMultipleAttributes(1, _shown!);
            builder.AddMultipleAttributes(2, _passed.Records);
            builder.CloseComponent();
        }
        else if (_message is not null)
        {
            builder.OpenElement(3, "p");
            builder.AddAttribute(4, "role", "alert");
            builder.AddContent(5, _message);
            builder.CloseElement();
        }

        _isPageAlive = _passed is not null;
    }
}
