using System.Collections.Concurrent;
using Microsoft.AspNetCore.Components;

namespace Charter.Interactive.Tests.Support;

/// <summary>What a test tells the site's components, and learns from them.</summary>
public sealed class Stage
{
    public event Action? Broadcast;

    /// <summary>The render mode of the router. Null leaves each page to say its own.</summary>
    public IComponentRenderMode? RouterMode { get; init; }

    /// <summary>Every ticket that a page's code has been given.</summary>
    public ConcurrentQueue<int> Reached { get; } = new();

    public void Send() => Broadcast?.Invoke();
}
