using System.Runtime.CompilerServices;

namespace Charter.Users;

/// <summary>
/// Tells code that has no services of its own, such as a pooled context, whom it works for. Tasks that outlive a scope
/// keep this object, and not the scope's services.
/// </summary>
internal sealed class AmbientScope(ActingScope scope, bool isNested)
{
    private static readonly AsyncLocal<AmbientScope?> Entered = new();

    // A circuit is known by its dispatcher. The flow of await would not do: one user's click can run another user's
    // component, through an event and InvokeAsync.
    private static readonly ConditionalWeakTable<SynchronizationContext, ActingScope> Circuits = [];

    private readonly AmbientScope? _outer = isNested ? Live(Entered.Value) : null;
    private readonly ActingScope? _circuit = Circuit;
    private ActingScope? _scope = scope;

    public static ActingScope? Current
    {
        get
        {
            var entered = Live(Entered.Value);
            return Circuit is { } circuit && entered?._circuit != circuit ? circuit : entered?._scope;
        }
    }

    /// <summary>The scope of the circuit whose dispatcher runs the calling code.</summary>
    public static ActingScope? Circuit =>
        SynchronizationContext.Current is { } dispatcher && Circuits.TryGetValue(dispatcher, out var circuit)
            ? circuit
            : null;

    public ActingScope? Outer => Live(_outer)?._scope;

    public static void EnterCircuit(ActingScope circuit) =>
        Circuits.AddOrUpdate(SynchronizationContext.Current!, circuit);

    /// <summary>Makes the rest of the calling async method work for nobody.</summary>
    public static void Leave() => Entered.Value = null;

    public void Enter()
    {
        if (Entered.Value != this)
        {
            Entered.Value = this;
        }
    }

    public void End() => _scope = null;

    private static AmbientScope? Live(AmbientScope? entered)
    {
        while (entered is { _scope: null })
        {
            entered = entered._outer;
        }

        return entered;
    }
}
