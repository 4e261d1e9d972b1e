using Charter.Hosting;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.Extensions.DependencyInjection;

namespace Charter.EntityFrameworkCore;

/// <summary>Ties one lease of a context to the request or job that uses it.</summary>
internal sealed class HostLink
{
    private readonly ContextBinding _binding;
    private readonly IPolicyHost _host;
    private readonly IServiceProvider _services;
    private IActingScope? _scope;

    /// <summary>The access that a circuit had when the context last followed it.</summary>
    private Access? _followed;
    private bool _isScopesOwn;
    private bool _isWaiting;
    private volatile bool _hasEnded;

    public HostLink(ContextBinding binding, IDbContextOptions options)
    {
        var services = options.FindExtension<CoreOptionsExtension>()?.ApplicationServiceProvider;
        _host = services?.GetService<IPolicyHost>()
            ?? throw new InvalidOperationException(
                $"UseCharter() on {binding.Context.GetType().Name} takes the policy from the app's services, "
                    + "and found none. Call AddCharter and get the context from the app's services, "
                    + "or pass a policy to UseCharter."
            );
        ThrowIfSkipped(_host, binding.Context.GetType());
        _binding = binding;
        _services = services;
    }

    public Policy Policy => (_scope ?? Current)?.Policy ?? _host.Policy;

    private IActingScope? Current => _host.ScopeOf(_binding.Context, _services);

    /// <summary>The host's checks would not ask the database of a context that it could not make at start-up.</summary>
    public static void ThrowIfSkipped(IPolicyHost? host, Type context)
    {
        if (host?.WhySkipped(context) is { } skipped)
        {
            throw new InvalidOperationException(skipped.Message, skipped.InnerException);
        }
    }

    /// <summary>Binds a context that nobody has bound, if the running code has a user.</summary>
    /// <param name="mustNotWait">
    /// Whether to bind as soon as a user who is being looked up is known, and not only on the next use.
    /// </param>
    public void TryBind(bool mustNotWait)
    {
        if (Current is { HasUser: true } scope)
        {
            Bind(scope, isScopesOwn: false);
        }
        else if (mustNotWait && !_isWaiting && Current is { } pending)
        {
            _isWaiting = true;
            pending.WhenUserIsKnown(() =>
            {
                if (!_hasEnded && !_binding.IsBound)
                {
                    Bind(pending, isScopesOwn: false);
                }
            });
        }
    }

    public Access Bind(IActingScope scope, bool isScopesOwn)
    {
        if (_scope is not null && _scope.Origin != scope.Origin)
        {
            throw Outlived();
        }

        var plain = scope.Plain;
        _scope = scope;
        _isScopesOwn = isScopesOwn;
        if (scope.IsCircuit && _followed is not null)
        {
            return _binding.Bound!;
        }

        var access = _binding.Bind(plain);
        _followed = scope.IsCircuit ? plain : null;
        return access;
    }

    /// <summary>
    /// Before the app binds a context itself: the one that a request's services hand out is the request's user's.
    /// </summary>
    public void Reserve()
    {
        if (
            _scope is null
            && !_binding.IsBound
            && Current is { HasUser: true, IsClaimed: true, IsCircuit: false } scope
            && ReferenceEquals(scope.Services.GetService(_binding.Context.GetType()), _binding.Context)
        )
        {
            Bind(scope, isScopesOwn: true);
        }
    }

    /// <summary>Throws when a context that was bound for one request or job is used after it, or by another.</summary>
    public void Verify()
    {
        if (_scope is null)
        {
            return;
        }

        // Off its dispatcher, a circuit's code cannot tell whom it runs for.
        var mayBeAnothers = !_isScopesOwn && !_scope.IsCircuit;
        if (_scope.HasEnded || (mayBeAnothers && Current is { } current && current.Origin != _scope.Origin))
        {
            throw Outlived();
        }

        if (_followed is not null && _followed != _scope.Plain)
        {
            _followed = _scope.Plain;
            _binding.Rebind(_followed);
        }
    }

    public void End() => _hasEnded = true;

    private InvalidOperationException Outlived() =>
        new(
            $"This {_binding.Context.GetType().Name} acts for the user of another request or job, "
                + "or of one that has ended. Use one context for each; "
                + "for background work, create a service scope and call ActAs on it."
        );
}
