using Charter.Auditing;
using Charter.Language.Syntax;
using Charter.Records;
using Microsoft.Extensions.Primitives;

namespace Charter.Reloads;

/// <summary>Holds the last good policy, and builds the next.</summary>
internal sealed class PolicySource(PolicyRecipe recipe, IServiceProvider root, AuditTrail audit)
{
    private readonly AsyncLocal<bool> _isBuilding = new();
    private readonly Lock _lock = new();
    private volatile Policy? _current;
    private volatile Exception? _error;
    private Task? _firstLoad;

    /// <summary>
    /// The policy. Code that needs it before the app has started, such as seeding, waits for the first load.
    /// </summary>
    public Policy Current
    {
        get
        {
            if (_current is null)
            {
                if (_isBuilding.Value)
                {
                    throw new InvalidOperationException(
                        "The code that adds rules to the policy needs the policy itself. "
                            + "Read the rules without a user, inside Unchecked if their type is guarded."
                    );
                }

                Start().GetAwaiter().GetResult();
            }

            return _current!;
        }
    }

    /// <summary>Raised once a reload has put a new policy in force.</summary>
    public event Action? Reloaded;

    /// <summary>Why the latest reload failed; null when it did not.</summary>
    public Exception? LastError => _error;

    /// <summary>The contexts that guards name. A policy without one of them is not taken.</summary>
    public IReadOnlyList<string> RequiredContexts { get; set; } = [];

    /// <summary>The files as the latest load, good or bad, found them.</summary>
    public FileSnapshot Seen { get; private set; } = FileSnapshot.Of([]);

    /// <summary>The files of the current policy.</summary>
    public FileSnapshot Loaded { get; private set; } = FileSnapshot.Of([]);

    /// <summary>The tokens that were taken just before the latest load.</summary>
    public IReadOnlyList<IChangeToken> Tokens { get; private set; } = [];

    public Task Start()
    {
        lock (_lock)
        {
            // The rules are read for nobody, whichever job happens to need them first.
            using var apart = ExecutionContext.SuppressFlow();
            return _firstLoad ??= Task.Run(() => Load(null));
        }
    }

    /// <summary>
    /// Replaces the policy, unless the new one is broken or its files are no longer as <paramref name="settled"/>.
    /// </summary>
    public async Task Reload(FileSnapshot settled)
    {
        try
        {
            if (await Load(settled))
            {
                _error = null;
                audit.Reloaded(succeeded: true);
                Reloaded?.Invoke();
            }
        }
        catch (Exception error)
        {
            if (_error?.Message != error.Message)
            {
                Log.ReloadFailed(audit.Logger, Current.Version, error);
            }

            _error = error;
            audit.Reloaded(succeeded: false);
        }
    }

    /// <summary>Why a reload that read with these services, and found this text too, would fail.</summary>
    public async Task<IReadOnlyList<string>> Check(IServiceProvider services, string? text)
    {
        try
        {
            var (_, build) = await recipe.Gather(services, text ?? "");
            var policy = build();
            VerifyFitsApp(policy);
            VerifyFitsStores(policy, services);
            return [];
        }
        catch (PolicyException error)
        {
            return [.. error.Diagnostics.Where(found => found.IsError).Select(found => found.ToString())];
        }
        catch (Exception error) when (error is InvalidDataException or ArgumentException)
        {
            return [error.Message];
        }
    }

    private async Task<bool> Load(FileSnapshot? settled)
    {
        _isBuilding.Value = true;
        await using var scope = root.CreateAsyncScope();
        var tokens = recipe.Changes.ConvertAll(changes => changes(root));
        Seen = settled ?? Seen;
        var (files, build) = await recipe.Gather(scope.ServiceProvider);
        var before = FileSnapshot.Of(files);
        if (settled is not null && !before.AgreesWith(settled))
        {
            return false;
        }

        Seen = before;
        Tokens = tokens;
        var policy = build();
        if (settled is not null)
        {
            if (!before.AgreesWith(before.Again()))
            {
                Seen = Loaded;
                return false;
            }

            VerifyNoneEmptied(before);
            VerifyFitsApp(policy);
        }

        VerifyFitsStores(policy, scope.ServiceProvider);
        Loaded = before;
        _current = policy;
        Log.Loaded(audit.Logger, policy.Version);
        return true;
    }

    private void VerifyFitsStores(Policy policy, IServiceProvider services)
    {
        foreach (var store in root.GetRequiredService<RecordSources>().Stores)
        {
            store.Verify(policy, services);
        }
    }

    private void VerifyNoneEmptied(FileSnapshot files)
    {
        if (files.EmptiedSince(Loaded) is { } empty)
        {
            throw new InvalidDataException(
                $"The policy file {empty} is empty, as a file is in the middle of a save. "
                    + "If that is meant, put a comment in it."
            );
        }
    }

    private void VerifyFitsApp(Policy policy)
    {
        if (policy.Edition.Number != Current.Edition.Number)
        {
            throw new InvalidDataException(
                $"The new policy is of edition {policy.Edition.Number}, and the app started with edition "
                    + $"{Current.Edition.Number}. Restart the app to change the edition."
            );
        }

        if (RequiredContexts.FirstOrDefault(name => !policy.Model.ResourcesByKey.Contains(Names.Key(name))) is { } lost)
        {
            throw new InvalidDataException(
                $"The new policy has no context '{lost}', which a guard names. "
                    + $"Declare it with 'context {Names.Quote(lost)}'."
            );
        }
    }
}
